# Built without sanitizers, so that it can also be preloaded into programs that
# have none. They still see its calls of memcpy(), malloc() and the mutex.
sim_lib = shared_library('v4l2sim',
  'card.c', 'controls.c', 'devices.c', 'display.c', 'files.c', 'format.c',
  'frames.c', 'geometry.c', 'habits.c', 'hooks.c', 'inputs.c', 'ioctl.c', 'layout.c',
  'media.c', 'picture.c', 'profile.c', 'queue.c', 'selection.c', 'sim.c',
  'subdev.c', 'wait.c',
  c_args: '-DSIM_PROFILE_DIR="@0@"'.format(meson.current_source_dir() / 'profiles'),
  include_directories: root_inc,
  gnu_symbol_visibility: 'hidden',
  override_options: ['b_sanitize=none'],
  dependencies: [gst_video_dep, libm_dep, libjpeg_dep,
    dependency('threads'), cc.find_library('dl', required: false)])

# Linking is enough to put the simulator between a test and libc.
sim_dep = declare_dependency(link_with: sim_lib, include_directories: root_inc,
  dependencies: gst_video_dep)

# For tests that start other programs. ASan's runtime insists on being loaded
# first, so there a test passes $V4L2SIM_LIBRARY on to them itself.
sim_env = test_env
sim_env.set('V4L2SIM_LIBRARY', sim_lib.full_path())
if get_option('b_sanitize') == 'none'
  sim_env.set('LD_PRELOAD', sim_lib.full_path())
endif

subdir('check')
