# Figure 4: the best (beta, l_p) where walkers order. Couplings above 1e4 cost more, and give
# what the limit in steepest_descent.yaml gives.
name: optimum at intermediate density
model: lattice
params: {L: 100, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  density: [0.003, 0.006, 0.012]
  beta: {log: [10, 1e4]}
  l_p: {log: [4/3, 300]}
measure: [order]
goal: {minimize: search_cost, by: [density]}
# A claim asks whether the limit is within 1% of the best. The search goes by `abs_error`.
stop: {rel_error: 0.002, abs_error: {search_cost: 0.004}, min_chunks: 8}
