reference_lib = static_library('reference', 'reference.c',
  dependencies: [geometry_dep, gst_video_dep])

reference_dep = declare_dependency(link_with: reference_lib,
  dependencies: [geometry_dep, gst_video_dep])
