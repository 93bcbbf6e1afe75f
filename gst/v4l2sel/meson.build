plugin_sources = files('choice.c', 'debug.c', 'driver-frame.c', 'enums.c', 'frame.c',
  'handup.c', 'output.c', 'plugin.c', 'properties.c', 'raw.c', 'report.c',
  'shape.c', 'values.c', 'view.c')
subdir('crop')
subdir('src')

v4l2sel_plugin = library('gstv4l2sel', plugin_sources,
  dependencies: [gst_base_dep, gst_video_dep, gst_allocators_dep,
    geometry_dep, scale_dep, v4l2_dep],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0')
