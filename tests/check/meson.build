rig_dep = declare_dependency(
  link_with: static_library('rig', '../support/rig.c', '../support/run.c',
    '../support/screen.c',
    dependencies: [reference_dep, gst_check_dep]),
  dependencies: [reference_dep, gst_check_dep])
gst_controller_dep = dependency('gstreamer-controller-1.0', version: gst_req)

jpeg_maker_dep = declare_dependency(
  link_with: static_library('jpegmaker', '../support/jpeg.c',
    include_directories: root_inc,
    dependencies: [gst_video_dep, libjpeg_dep, libm_dep]),
  dependencies: [libjpeg_dep, libm_dep])

subdir('geometry')
subdir('scale')
subdir('transform')
subdir('selection')
subdir('source')
subdir('sink')
subdir('hardware')
subdir('neighbours')
subdir('translations')
subdir('jpeg')
