project('gst-v4l2sel', 'c',
  version: '0.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.62',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

cc = meson.get_compiler('c')
gst_req = '>= 1.22'

gst_dep = dependency('gstreamer-1.0', version: gst_req)
gst_base_dep = dependency('gstreamer-base-1.0', version: gst_req)
gst_video_dep = dependency('gstreamer-video-1.0', version: gst_req)
gst_allocators_dep = dependency('gstreamer-allocators-1.0', version: gst_req)
glib_dep = dependency('glib-2.0', version: '>= 2.70')
orc_dep = dependency('orc-0.4', version: '>= 0.4.33')
libv4l2_dep = dependency('libv4l2', required: get_option('libv4l2'))
libjpeg_turbo_dep = dependency('libjpeg', required: get_option('jpeg'))
# The IJG's library has the same name, and cannot skip columns.
if libjpeg_turbo_dep.found() and not cc.has_function('jpeg_crop_scanline',
    dependencies: libjpeg_turbo_dep)
  assert(not get_option('jpeg').enabled(), 'libjpeg is not libjpeg-turbo')
  libjpeg_turbo_dep = dependency('', required: false)
endif
msgfmt = find_program('msgfmt', required: get_option('nls'))
libm_dep = cc.find_library('m', required: false)

add_project_arguments('-D_GNU_SOURCE', '-DG_LOG_DOMAIN="GStreamer-V4L2Sel"',
  language: 'c')
add_project_arguments(cc.get_supported_arguments(
  '-Wno-unused-parameter', '-Wno-missing-field-initializers',
  '-Wmissing-prototypes', '-Wshadow', '-Wvla', '-Wformat=2', '-Wundef',
  '-Wwrite-strings', '-fno-strict-aliasing'), language: 'c')

# Before version 15, clang calls a g_autoptr that only cleans up unused.
if cc.get_id() == 'clang' and cc.version().version_compare('< 15')
  add_project_arguments('-Wno-unused-variable', language: 'c')
endif

config = configuration_data()
config.set_quoted('PACKAGE', meson.project_name())
config.set_quoted('VERSION', meson.project_version())
config.set_quoted('GETTEXT_PACKAGE', meson.project_name())
config.set_quoted('LOCALEDIR', get_option('prefix') / get_option('localedir'))
config.set_quoted('GST_PACKAGE_NAME', get_option('package-name'))
config.set_quoted('GST_PACKAGE_ORIGIN', get_option('package-origin'))
config.set('ENABLE_NLS', msgfmt.found())
config.set('HAVE_LIBV4L2', libv4l2_dep.found())
config.set('HAVE_JPEG', libjpeg_turbo_dep.found())
config.set('HAVE_JPEGINT_H', libjpeg_turbo_dep.found() and cc.has_header('jpegint.h',
  prefix: '#include <stdio.h>\n#include <jpeglib.h>', dependencies: libjpeg_turbo_dep))
configure_file(output: 'config.h', configuration: config)

root_inc = include_directories('.')

subdir('gst/geometry')
subdir('gst/convert')
subdir('ext/jpeg')
subdir('ext/v4l2')
subdir('gst/v4l2sel')
subdir('po')
subdir('tests')
if gst_check_dep.found()
  subdir('tests/sanitize')
endif
