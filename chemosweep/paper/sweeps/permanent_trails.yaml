# Figure 8b: trails that never fade.
name: permanent trails
model: lattice
params: {L: 100, beta: 50, l_p: 4/3, D_c: 0, alpha_c: 0, update: sequential}
sweep:
  density: [0.0001, 0.001, 0.003, 0.01, 0.03, 0.1]
measure: [order]
stop: {rel_error: 0.01, min_chunks: 8}
