# Figure 8b: trails that never fade.
name: permanent trails
model: lattice
params: {L: 100, beta: 50, l_p: 4/3, D_c: 0, alpha_c: 0}
sweep:
  density: [0.0001, 0.001, 0.01, 0.1]
stop: {rel_error: 0.01, min_chunks: 8}
