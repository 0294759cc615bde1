# Figure 4: the best (beta, l_p) of a few walkers. Beyond these ranges they run along single lines,
# and each search that never ends costs seconds.
name: optimum of a few walkers
model: lattice
params: {L: 100, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  density: [0.0004]
  beta: {log: [30, 1200]}
  l_p: {log: [4/3, 8]}
measure: [order]
goal: {minimize: search_cost, by: [density]}
stop: {rel_error: 0.005, min_chunks: 8}
