# A test runs in the guest when it is an argument of this program.
kernel_vm = find_program('vm')

test('guest', kernel_vm, args: files('harness/check-guest'),
  env: test_env, suite: 'kernel', timeout: 600)
