# Setups for `meson test --setup`. Which there are depends on b_sanitize.
sanitizers = get_option('b_sanitize').split(',')
run_sanitized = find_program('run')

glib_sync = shared_module('glib-sync', 'glib-sync.c',
  dependencies: [glib_dep, cc.find_library('dl', required: false)],
  build_by_default: 'thread' in sanitizers)

if 'address' in sanitizers
  add_test_setup('memory', timeout_multiplier: 4,
    exe_wrapper: [run_sanitized, 'memory'])
elif 'thread' in sanitizers
  add_test_setup('threads', timeout_multiplier: 4,
    exe_wrapper: [run_sanitized, 'threads'],
    env: {'GLIB_SYNC': glib_sync.full_path()})
else
  add_test_setup('leaks', timeout_multiplier: 2,
    exe_wrapper: [run_sanitized, 'leaks'])
endif
