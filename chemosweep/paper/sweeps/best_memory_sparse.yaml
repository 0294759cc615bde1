# Figure 8: the best (D_c, alpha_c) of a sparse crowd.
name: best memory of a sparse crowd
model: lattice
params: {L: 100, beta: 50, l_p: 4/3, update: sequential}
sweep:
  density: [0.001, 0.003]
  D_c: {log: [1e-5, 0.1]}
  alpha_c: {log: [1e-4, 0.1]}
measure: [order]
goal: {minimize: search_cost, by: [density]}
stop: {rel_error: 0.004, min_chunks: 8}
