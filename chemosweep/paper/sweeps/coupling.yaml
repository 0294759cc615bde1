# Figure 3: 120 walkers, from no coupling to steepest descent.
name: coupling scan
model: lattice
params: {L: 100, density: 0.012, l_p: 4/3, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  beta: [1, 3, 10, 30, 100, 200, 300, 500, 1000, 1500, 1e4, 1e5]
measure: [order, speedup]
stop: {rel_error: 0.01, abs_error: {speedup: 0.01, order: 0.01}, min_chunks: 8}
