# A test runs in the guest when it is an argument of this program.
kernel_vm = find_program('vm')

test('guest', kernel_vm, args: files('harness/check-guest'),
  env: test_env, suite: 'kernel', timeout: 600)

guest_deps = [rig_dep, gst_allocators_dep, libjpeg_dep, libm_dep]
guest_lib = static_library('guest', 'heap.c', 'scene.c', 'vivid.c', 'webcam.c',
  dependencies: guest_deps)

# The longest first.
foreach name : ['selection', 'output', 'parity', 'uvcvideo', 'faults', 'uvcvideo-faults',
    'live', 'vimc', 'transform', 'loopback']
  test('kernel-' + name, kernel_vm,
    args: executable('kernel-' + name, name + '.c',
      link_with: guest_lib, dependencies: guest_deps),
    depends: v4l2sel_plugin,
    env: test_env,
    suite: 'kernel',
    timeout: 600)
endforeach
