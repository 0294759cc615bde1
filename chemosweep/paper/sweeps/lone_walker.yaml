# Figure 2a: one walker, whose persistence the coupling raises.
name: lone walker at weak memory
model: lattice
params: {L: 100, N: 1, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  l_p: [4/3, 2, 4]
  beta: [1, 30, 100, 200, 300, 500, 700, 1000]
stop: {rel_error: 0.01, min_chunks: 8}
