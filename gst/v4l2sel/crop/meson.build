plugin_sources += files(
  'caps.c', 'element.c', 'm2m-scaler.c', 'negotiation.c', 'transform.c',
)
