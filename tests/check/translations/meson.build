if catalogues.length() > 0
  test('translations',
    executable('translations', 'bus.c', dependencies: rig_dep,
      c_args: '-DBUILT_CATALOGUES="@0@"'.format(meson.project_build_root() / 'po')),
    depends: [v4l2sel_plugin, catalogues],
    env: test_env,
    suite: 'quick')
endif
