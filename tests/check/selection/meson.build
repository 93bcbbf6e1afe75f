selection_lib = static_library('selection', 'fixture.c', 'trial.c',
  dependencies: [rig_dep, sim_dep])

foreach name, suites : {
  'answers': ['quick'],
  'compose': ['quick'],
  'picture': ['quick'],
  'profiles': ['quick'],
  'random': ['slow'],
  'subdevs': ['quick'],
}
  test('selection-' + name,
    executable('selection-' + name, name + '.c',
      link_with: selection_lib,
      dependencies: [sim_dep, rig_dep, v4l2_dep]),
    depends: v4l2sel_plugin,
    env: test_env,
    suite: suites,
    timeout: 120)
endforeach
