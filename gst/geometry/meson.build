geometry_lib = static_library('selgeometry',
  'aspect.c', 'orientation.c', 'output.c', 'plan.c', 'rect.c', 'request.c',
  include_directories: root_inc,
  dependencies: [glib_dep, libm_dep],
  gnu_symbol_visibility: 'hidden',
  pic: true)

geometry_dep = declare_dependency(link_with: geometry_lib,
  include_directories: root_inc,
  dependencies: [glib_dep, libm_dep])
