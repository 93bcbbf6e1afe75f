plugin_sources += files(
  'allocation.c', 'bayer.c', 'colours.c', 'delegation.c',
  'device-properties.c', 'dmabuf-caps.c', 'enums.c', 'fixate.c',
  'frame-path.c', 'frame.c', 'interlace.c', 'jpeg.c',
  'meta-transform.c', 'metas.c', 'neighbours.c', 'overlay.c',
  'parse.c', 'properties.c',
  'report.c', 'settings.c', 'values.c', 'view.c',
)
