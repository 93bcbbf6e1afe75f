wants_tests = get_option('tests').disable_auto_if(meson.is_subproject())
gst_check_dep = dependency('gstreamer-check-1.0', version: gst_req,
  required: wants_tests)
libjpeg_dep = dependency('libjpeg', required: wants_tests)
if not (gst_check_dep.found() and libjpeg_dep.found())
  subdir_done()
endif
gst_app_dep = dependency('gstreamer-app-1.0', version: gst_req)

test_env = environment({
  'GST_PLUGIN_PATH': meson.project_build_root() / 'gst/v4l2sel',
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'CK_DEFAULT_TIMEOUT': '120',
})

subdir('support')
subdir('sim')
subdir('check')
subdir('kernel')
subdir('docs')
subdir('examples')
if get_option('benchmarks').enabled()
  subdir('bench')
endif
