# Figure 8: the best (D_c, alpha_c) of a lone walker. Crowds have files of their own, since
# a warm-up of 5/alpha_c steps would cost them minutes at these decay rates.
name: best memory of a lone walker
model: lattice
params: {L: 100, beta: 50, l_p: 4/3, update: sequential}
sweep:
  density: [0.0001]
  D_c: {log: [1e-6, 0.01]}
  alpha_c: {log: [1e-5, 0.01]}
measure: [order]
goal: {minimize: search_cost, by: [density]}
stop: {rel_error: 0.002, min_chunks: 8}
