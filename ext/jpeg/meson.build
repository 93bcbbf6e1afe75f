if libjpeg_turbo_dep.found()
  jpeg_deps = [gst_video_dep, libjpeg_turbo_dep, geometry_dep]
  jpeg_dep = declare_dependency(
    link_with: static_library('seljpeg',
      'band.c', 'decoder.c', 'decompressor.c', 'entropy.c', 'huffman.c',
      'markers.c',
      dependencies: jpeg_deps,
      gnu_symbol_visibility: 'hidden',
      pic: true),
    dependencies: jpeg_deps)
else
  jpeg_dep = declare_dependency()
endif
