scale_deps = [geometry_dep, gst_video_dep, orc_dep]

scale_lib = static_library('selscale',
  'border.c', 'columns.c', 'filter.c', 'kernels-c.c', 'layout.c', 'mapping.c',
  'paint.c', 'pass.c', 'repack.c', 'resampler.c', 'scaler.c', 'scratch.c', 'tiers.c',
  'workers.c',
  dependencies: scale_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true)

scale_dep = declare_dependency(link_with: scale_lib, dependencies: scale_deps)
