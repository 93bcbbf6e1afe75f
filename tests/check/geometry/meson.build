foreach name : ['aspect', 'plan', 'rect', 'request']
  test('geometry-' + name,
    executable('geometry-' + name, name + '.c',
      dependencies: [geometry_dep, gst_check_dep]),
    env: test_env,
    suite: 'quick')
endforeach
