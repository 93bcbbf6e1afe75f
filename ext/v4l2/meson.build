v4l2_deps = [gst_video_dep, gst_allocators_dep, libv4l2_dep, geometry_dep]

v4l2_lib = static_library('selv4l2',
  'camera.c', 'captured.c', 'chain.c', 'colorimetry.c', 'controls.c',
  'device.c', 'formats.c', 'graph.c', 'import.c', 'input.c', 'layout.c',
  'links.c', 'm2m.c', 'memory.c', 'modes.c', 'negotiate.c', 'node-selector.c',
  'nodes.c', 'port.c', 'queue.c', 'setup.c', 'stage.c', 'stream.c',
  'subdev.c', 'talks.c',
  dependencies: v4l2_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true)

v4l2_dep = declare_dependency(link_with: v4l2_lib, dependencies: v4l2_deps)
