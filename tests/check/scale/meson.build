scale_test_deps = [convert_dep, reference_dep, gst_check_dep]
scale_fixture = static_library('scalefixture', 'fixture.c', 'guarded.c',
  dependencies: scale_test_deps)

foreach name, suites : {
  'accuracy': ['quick'],
  'colour': ['quick'],
  'kernels': ['quick'],
  'peers': ['quick'],
  'placement': ['quick'],
  'tiers': ['quick', 'threads'],
}
  test('scale-' + name,
    executable('scale-' + name, name + '.c',
      c_args: '-DORC_PROGRAMS="@0@"'.format(orc_programs),
      link_with: scale_fixture,
      dependencies: scale_test_deps),
    env: test_env,
    suite: suites,
    timeout: 120)
endforeach
