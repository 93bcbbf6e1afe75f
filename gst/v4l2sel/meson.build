plugin_sources = files('plugin.c')
subdir('common')
subdir('crop')
subdir('sink')
subdir('src')

plugins_dir = get_option('libdir') / 'gstreamer-1.0'
v4l2sel_plugin = library('gstv4l2sel', plugin_sources,
  dependencies: [gst_base_dep, gst_video_dep, gst_allocators_dep,
    geometry_dep, convert_dep, jpeg_dep, v4l2_dep],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: plugins_dir)

# Tells a program that links the plugin what else it needs.
if get_option('default_library') != 'shared'
  import('pkgconfig').generate(v4l2sel_plugin,
    install_dir: plugins_dir / 'pkgconfig')
endif
