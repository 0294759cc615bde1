# Figure 4: the best (beta, l_p) at each density. The bare persistence matters less and less as
# the coupling grows, so the rows thin out. Only contenders are run to the full precision.
name: optimum against density
model: lattice
params: {L: 100, D_c: 2.5, alpha_c: 0.1}
points:
  - {beta: 0, l_p: 4}
  - {beta: 0, l_p: 12}
  - {beta: 0, l_p: 36}
  - {beta: 0, l_p: 300}
  - {beta: 10, l_p: 4/3}
  - {beta: 10, l_p: 4}
  - {beta: 10, l_p: 12}
  - {beta: 30, l_p: 4/3}
  - {beta: 30, l_p: 4}
  - {beta: 30, l_p: 12}
  - {beta: 100, l_p: 4/3}
  - {beta: 100, l_p: 4}
  - {beta: 100, l_p: 12}
  - {beta: 300, l_p: 4/3}
  - {beta: 300, l_p: 4}
  - {beta: 600, l_p: 4/3}
  - {beta: 1000, l_p: 4/3}
  - {beta: 2000, l_p: 4/3}
  - {beta: 1e6, l_p: 4/3}
sweep:
  density: [0.0004, 0.001, 0.003, 0.006, 0.012, 0.03, 0.1, 0.3]
measure: [order]
goal: {minimize: search_cost, by: [density]}
stop: {rel_error: 0.002, min_chunks: 8}
