# Figure 3a: the same scan for one walker, as far as it still turns now and then.
name: coupling scan of a lone walker
model: lattice
params: {L: 100, N: 1, l_p: 4/3, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  beta: [1, 10, 30, 100, 200, 300, 500, 700, 1000, 1300]
stop: {rel_error: 0.01, min_chunks: 8}
