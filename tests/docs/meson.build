test('docs', find_program('run.sh'), env: sim_env,
  depends: [v4l2sel_plugin, sim_lib], suite: 'slow', timeout: 120)
