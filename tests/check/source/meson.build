shots_dep = declare_dependency(
  link_with: static_library('shots', 'shots.c',
    dependencies: [rig_dep, sim_dep]),
  dependencies: [rig_dep, sim_dep])

# Blocks in the allocators' caches would count as in use.
source_env = test_env
source_env.set('GLIBC_TUNABLES', 'glibc.malloc.tcache_count=0')
source_env.set('G_SLICE', 'always-malloc')

foreach name, suites : {
  'bad-values': ['quick'],
  'colours': ['quick'],
  'dmabuf': ['quick'],
  'faults': ['quick'],
  'fields': ['quick'],
  'formats': ['quick'],
  'habits': ['quick'],
  'layouts': ['quick'],
  'live': ['quick'],
  'memory': ['quick'],
  'mode-choice': ['quick'],
  'neighbours': ['quick'],
  'parity': ['slow', 'stock'],
  'properties': ['quick'],
  'reconnect': ['quick'],
  'soak': ['slow'],
  'stress': ['slow', 'threads'],
  'timing': ['quick'],
  'uris': ['quick'],
  'walks': ['quick'],
  'webcams': ['quick'],
}
  test('source-' + name,
    executable('source-' + name, name + '.c',
      dependencies: [shots_dep, gst_allocators_dep, gst_app_dep,
        gst_controller_dep, libm_dep, v4l2_dep]),
    depends: v4l2sel_plugin,
    env: source_env,
    suite: suites,
    timeout: 120)
endforeach

test('source-tools', find_program('tools.sh'), env: sim_env,
  depends: [v4l2sel_plugin, sim_lib], suite: 'quick', timeout: 120)
