scale_deps = [geometry_dep, gst_video_dep, orc_dep]

orcc = find_program('orcc')
orc_programs = meson.current_source_dir() / 'programs.orc'
orc_generated = []
foreach suffix, kind : {'h': '--header', 'c': '--implementation'}
  orc_generated += custom_target('programs.' + suffix,
    input: orc_programs,
    output: 'programs.' + suffix,
    command: [orcc, kind, '--include', 'stdint.h', '-o', '@OUTPUT@', '@INPUT@'])
endforeach

# Tables and transpositions rely on the vectoriser, which GCC leaves nearly off
# below -O3.
scale_args = cc.get_supported_arguments('-ftree-vectorize',
  '-fvect-cost-model=dynamic')
scale_sources = files('border.c', 'columns.c', 'filter.c', 'kernels-c.c',
  'kernels-orc.c', 'layout.c', 'mapping.c', 'paint.c', 'pass.c', 'prefetch.c',
  'repack.c', 'resampler.c', 'scaler.c', 'scratch.c', 'tiers.c', 'workers.c')
scale_tiers = []

cpu_family = host_machine.cpu_family()
if cpu_family in ['x86', 'x86_64']
  # Reordering the sums of the filters only makes GCC run out of registers.
  avx2_args = ['-mavx2',
    cc.get_supported_arguments('-fno-tree-reassoc', '-fno-tree-ter')]
  scale_tiers += static_library('selavx2',
    'kernels-avx2.c', 'kernels-avx2-filter.c', 'shuffle.c',
    c_args: scale_args + avx2_args,
    include_directories: root_inc,
    gnu_symbol_visibility: 'hidden',
    pic: true)
  scale_args += '-DSEL_HAVE_AVX2'
elif cpu_family == 'aarch64' and host_machine.endian() == 'little'
  scale_sources += files('kernels-neon.c', 'shuffle.c')
  scale_args += '-DSEL_HAVE_NEON'
endif

scale_lib = static_library('selscale', scale_sources, orc_generated,
  c_args: scale_args,
  link_whole: scale_tiers,
  dependencies: scale_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true)

scale_dep = declare_dependency(link_with: scale_lib, dependencies: scale_deps)
