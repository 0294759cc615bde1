# Figure 4: the best that walkers can do by persistence alone.
name: best persistence without coupling
model: lattice
params: {L: 100, beta: 0, update: sequential}
sweep:
  density: [0.0004, 0.003, 0.006, 0.012, 0.03, 0.1, 0.3]
  l_p: {log: [2, 300]}
goal: {minimize: search_cost, by: [density]}
stop: {rel_error: 0.004, min_chunks: 8}
