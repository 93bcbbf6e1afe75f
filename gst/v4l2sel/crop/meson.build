plugin_sources += files('caps.c', 'element.c', 'metas.c', 'paths.c', 'stream.c')
