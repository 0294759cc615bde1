# Figure 4: the best (beta, l_p) of a dense crowd. A stronger coupling cages the walkers.
name: optimum of a dense crowd
model: lattice
params: {L: 100, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  density: [0.03, 0.1, 0.3]
  beta: {log: [1, 500]}
  l_p: {log: [4/3, 300]}
measure: [order]
goal: {minimize: search_cost, by: [density]}
stop: {rel_error: 0.005, min_chunks: 8}
