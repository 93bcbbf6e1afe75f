convert_deps = [geometry_dep, gst_video_dep, orc_dep]

orcc = find_program('orcc')
orc_programs = meson.current_source_dir() / 'simd/orc/programs.orc'
orc_generated = []
foreach suffix, kind : {'h': '--header', 'c': '--implementation'}
  orc_generated += custom_target('programs.' + suffix,
    input: orc_programs,
    output: 'programs.' + suffix,
    command: [orcc, kind, '--include', 'stdint.h', '-o', '@OUTPUT@', '@INPUT@'])
endforeach

# Tables and transpositions rely on the vectoriser, which GCC leaves nearly off
# below -O3.
kernel_args = cc.get_supported_arguments('-ftree-vectorize',
  '-fvect-cost-model=dynamic')
kernel_sources = files('columns.c', 'filter.c', 'simd/c/kernels.c',
  'simd/c/steps.c', 'simd/orc/kernels.c', 'simd/orc/steps.c',
  'simd/prefetch.c', 'resample.c', 'resampler.c', 'scratch.c')
kernel_libs = []
tier_args = []

cpu_family = host_machine.cpu_family()
if cpu_family in ['x86', 'x86_64']
  # Reordering the sums of the filters only makes GCC run out of registers.
  avx2_args = ['-mavx2',
    cc.get_supported_arguments('-fno-tree-reassoc', '-fno-tree-ter')]
  kernel_libs += static_library('selavx2',
    'simd/avx2/filters.c', 'simd/avx2/kernels.c', 'simd/avx2/plain.c',
    'simd/avx2/steps.c', 'simd/shuffle.c',
    c_args: kernel_args + avx2_args,
    include_directories: root_inc,
    gnu_symbol_visibility: 'hidden',
    pic: true)
  tier_args += '-DSEL_HAVE_AVX2'
elif cpu_family == 'aarch64' and host_machine.endian() == 'little'
  kernel_sources += files('simd/neon/kernels.c', 'simd/neon/steps.c',
    'simd/shuffle.c')
  tier_args += '-DSEL_HAVE_NEON'
endif

# Without GLib, as scripts/test-neon needs it.
kernel_libs += static_library('selkernels', kernel_sources, orc_generated,
  c_args: kernel_args,
  include_directories: root_inc,
  dependencies: orc_dep,
  gnu_symbol_visibility: 'hidden',
  pic: true)

convert_lib = static_library('selconvert',
  'border.c', 'converter.c', 'fallback.c', 'layout.c', 'mapping.c', 'matrix.c',
  'paint.c', 'pass.c', 'planes.c', 'repack.c', 'simd/tiers.c', 'steps.c',
  'workers.c',
  c_args: tier_args,
  link_whole: kernel_libs,
  dependencies: convert_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true)

convert_dep = declare_dependency(link_with: convert_lib, dependencies: convert_deps)
