foreach name : ['drivers', 'streams']
  test('sim-' + name,
    executable(name, name + '.c', 'client.c',
      dependencies: [sim_dep, gst_check_dep, libv4l2_dep]),
    env: test_env, suite: name == 'streams' ? ['quick', 'threads'] : 'quick')
endforeach

test('sim-tools', find_program('tools.sh'), env: sim_env, depends: sim_lib,
  suite: 'quick')
