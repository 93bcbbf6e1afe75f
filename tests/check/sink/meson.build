sink_lib = static_library('sinkfixture', 'fixture.c',
  dependencies: [rig_dep, sim_dep, libm_dep])

foreach name : ['memory', 'rectangles', 'states']
  test('sink-' + name,
    executable('sink-' + name, name + '.c',
      link_with: sink_lib,
      dependencies: [rig_dep, sim_dep, gst_allocators_dep, libm_dep]),
    depends: v4l2sel_plugin,
    env: test_env,
    suite: name == 'states' ? ['quick', 'threads'] : ['quick'],
    timeout: 120)
endforeach
