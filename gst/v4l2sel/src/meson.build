plugin_sources += files(
  'candidates.c', 'capture.c', 'controls.c', 'create.c', 'delegated-crop.c',
  'device.c', 'element.c', 'interleave.c', 'negotiate.c',
  'output-caps.c', 'properties.c', 'reconfigure.c', 'reconnect.c',
  'report.c', 'timestamps.c', 'uri.c', 'webcam.c',
)
