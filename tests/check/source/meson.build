shots_dep = declare_dependency(
  link_with: static_library('shots', 'shots.c',
    dependencies: [rig_dep, sim_dep]),
  dependencies: [rig_dep, sim_dep])

foreach name, suites : {
  'faults': ['quick'],
  'fields': ['quick'],
  'formats': ['quick'],
  'live': ['quick'],
  'memory': ['quick'],
  'timing': ['quick'],
}
  test('source-' + name,
    executable('source-' + name, name + '.c',
      dependencies: [shots_dep, gst_allocators_dep, gst_controller_dep,
        libm_dep]),
    depends: v4l2sel_plugin,
    env: test_env,
    suite: suites,
    timeout: 120)
endforeach
