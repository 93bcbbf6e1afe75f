plugin_sources += files(
  'caps.c', 'element.c', 'fields.c', 'format.c', 'memory.c', 'pool.c',
  'properties.c', 'reconfigure.c', 'selection.c', 'show.c',
)
