scale_fixture = static_library('scalefixture', 'fixture.c', 'guarded.c',
  dependencies: [scale_dep, reference_dep, gst_check_dep])

foreach name, suites : {
  'accuracy': ['quick'],
}
  test('scale-' + name,
    executable('scale-' + name, name + '.c',
      link_with: scale_fixture,
      dependencies: [scale_dep, reference_dep, gst_check_dep]),
    env: test_env,
    suite: suites,
    timeout: 120)
endforeach
