bench_peers = [
  cc.find_library('yuv', has_headers: 'libyuv.h'),
  dependency('libswscale'),
  dependency('zimg'),
]

executable('bench-scale',
  'elements.c', 'floor.c', 'libyuv.c', 'libyuv-colour.c',
  'scale.c', 'swscale.c', 'zimg.c',
  dependencies: [geometry_dep, gst_video_dep, gst_check_dep, jpeg_maker_dep,
    bench_peers])

executable('bench-source', 'source.c', dependencies: sim_dep)
executable('bench-sink', 'sink.c', dependencies: sim_dep)
