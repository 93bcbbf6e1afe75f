foreach name, suites : {
  'bayer': ['quick'],
  'buffers': ['quick'],
  'colours': ['quick'],
  'directions': ['quick'],
  'fields': ['quick'],
  'inputs': ['quick'],
  'live': ['quick'],
  'messages': ['quick'],
  'metas': ['quick'],
  'negotiation': ['quick'],
  'neighbours': ['quick'],
  'pixels': ['quick'],
  'stress': ['slow', 'threads'],
}
  test('transform-' + name,
    executable('transform-' + name, name + '.c',
      dependencies: [rig_dep, gst_allocators_dep, gst_app_dep,
        gst_controller_dep]),
    depends: v4l2sel_plugin,
    env: test_env,
    suite: suites,
    timeout: 120)
endforeach

# Older GStreamer has no such boxes, or does not scale them.
if gst_dep.version().version_compare('>= 1.26')
  test('transform-analytics',
    executable('transform-analytics', 'analytics.c',
      dependencies: [rig_dep, dependency('dl')]),
    depends: v4l2sel_plugin,
    env: test_env,
    suite: ['slow', 'stock'])
endif
