selection_lib = static_library('selection', 'fixture.c', 'trial.c',
  dependencies: [rig_dep, sim_dep])

foreach name : ['answers', 'boards', 'compose', 'picture', 'profiles', 'random',
    'subdevs']
  test('selection-' + name,
    executable('selection-' + name, name + '.c',
      link_with: selection_lib,
      dependencies: [sim_dep, rig_dep, v4l2_dep]),
    depends: v4l2sel_plugin,
    env: test_env,
    suite: 'quick',
    timeout: 120)
endforeach
