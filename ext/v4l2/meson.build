v4l2_deps = [gst_video_dep, gst_allocators_dep, libv4l2_dep, geometry_dep]

v4l2_lib = static_library('selv4l2',
  'camera.c', 'camera-emulation.c', 'camera-setup.c', 'display.c', 'm2m.c',
  'device/controls.c', 'device/device.c', 'device/input.c', 'device/nodes.c',
  'device/output.c',
  'format/colorimetry.c', 'format/formats.c', 'format/layout.c',
  'format/mode-choice.c', 'format/modes.c', 'format/samples.c',
  'io/allocator.c', 'io/buffer-pool.c', 'io/import.c', 'io/output-stream.c',
  'io/queue.c', 'io/stream.c',
  'media/graph.c', 'media/link-validation.c', 'media/pad.c', 'media/subdev.c',
  'media/subdev-selector.c',
  'selection/apply.c', 'selection/node-selector.c', 'selection/quirks.c',
  'selection/search.c', 'selection/snapshot.c',
  dependencies: v4l2_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true)

v4l2_dep = declare_dependency(link_with: v4l2_lib, dependencies: v4l2_deps)
