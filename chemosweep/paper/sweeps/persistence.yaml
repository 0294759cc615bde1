# Figures 5 and 10: order and speedup of 120 walkers, for several bare persistence lengths.
name: order and persistence
model: lattice
params: {L: 100, density: 0.012, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  l_p: [4/3, 2, 4, 8, 16]
  beta: [1, 10, 30, 100, 300, 1000]
measure: [order, speedup]
stop: {rel_error: 0.01, abs_error: {speedup: 0.01, order: 0.01}, min_chunks: 8}
