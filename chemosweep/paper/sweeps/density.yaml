# Figure 4: the best (beta, l_p) at each density but the lowest.
name: optimum against density
model: lattice
params: {L: 100, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  density: [0.003, 0.006, 0.012, 0.03, 0.1, 0.3]
  beta: {log: [1, 1e5]}
  l_p: {log: [4/3, 300]}
measure: [order]
goal: {minimize: search_cost, by: [density]}
# The claims ask whether a point is within 1% of the best one. The search goes by `abs_error`.
stop: {rel_error: 0.0015, abs_error: {search_cost: 0.003}, min_chunks: 8}
