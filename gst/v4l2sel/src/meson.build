plugin_sources += files(
  'caps.c', 'capture.c', 'controls.c', 'cut.c', 'deliver.c', 'device.c', 'element.c',
  'enums.c', 'explain.c', 'live.c', 'negotiate.c', 'offers.c', 'options.c',
  'produce.c', 'session.c', 'stamps.c', 'uri.c', 'weave.c',
)
