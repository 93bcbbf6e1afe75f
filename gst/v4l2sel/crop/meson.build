plugin_sources += files('caps.c', 'element.c', 'hardware.c', 'metas.c', 'paths.c', 'stream.c')
