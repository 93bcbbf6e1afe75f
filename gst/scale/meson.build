scale_deps = [geometry_dep, gst_video_dep, orc_dep]

orcc = find_program('orcc')
orc_programs = meson.current_source_dir() / 'programs.orc'
orc_generated = []
foreach kind, output : {'--header': 'programs.h', '--implementation': 'programs.c'}
  orc_generated += custom_target(output,
    input: orc_programs,
    output: output,
    command: [orcc, kind, '--include', 'stdint.h', '-o', '@OUTPUT@', '@INPUT@'])
endforeach

# Building the tables for each frame of a zoom relies on the vectoriser, which
# GCC leaves nearly off below -O3.
scale_args = cc.get_supported_arguments('-ftree-vectorize',
  '-fvect-cost-model=dynamic')
scale_sources = files('border.c', 'columns.c', 'filter.c', 'kernels-c.c',
  'kernels-orc.c', 'layout.c', 'mapping.c', 'paint.c', 'pass.c', 'prefetch.c', 'repack.c', 'resampler.c',
  'scaler.c', 'scratch.c', 'tiers.c', 'workers.c')
scale_tiers = []

if host_machine.cpu_family() in ['x86', 'x86_64']
  scale_tiers += static_library('selavx2', 'kernels-avx2.c', 'shuffle.c',
    c_args: scale_args + '-mavx2',
    include_directories: root_inc,
    gnu_symbol_visibility: 'hidden',
    pic: true)
  scale_args += '-DSEL_HAVE_AVX2'
elif host_machine.cpu_family() == 'aarch64' and host_machine.endian() == 'little'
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
