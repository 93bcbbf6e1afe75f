foreach name : ['decoding', 'damage']
  test('jpeg-' + name,
    executable('jpeg-' + name, name + '.c',
      dependencies: [rig_dep, jpeg_maker_dep]),
    depends: v4l2sel_plugin,
    env: test_env,
    suite: name == 'decoding' ? ['quick', 'threads'] : ['quick'],
    timeout: 120)
endforeach
