plugin_sources += files(
  'caps.c', 'element.c', 'm2m-scaler.c', 'negotiation.c', 'query.c', 'tags.c',
  'transform.c',
)
