# For the report on figure 8: does a walker with permanent trails slow down as they pile up?
name: permanent trails against the warm-up
model: lattice
params: {L: 100, N: 1, beta: 50, l_p: 4/3, D_c: 0, alpha_c: 0}
sweep:
  warmup: [1e4, 1e5, 1e6, 1e7]
stop: {rel_error: 0.003, min_chunks: 8}
