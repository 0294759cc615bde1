# Figure 4: the limit of strong coupling, and at the highest densities also where that begins.
name: strong coupling against density
model: lattice
params: {L: 100, l_p: 4/3, D_c: 2.5, alpha_c: 0.1, update: sequential}
points:
  - {density: 0.0004, beta: 1e6}
  - {density: 0.003, beta: 1e6}
  - {density: 0.006, beta: 1e6}
  - {density: 0.012, beta: 1e6}
  - {density: 0.03, beta: 1e6}
  - {density: 0.1, beta: 600}
  - {density: 0.1, beta: 1e6}
  - {density: 0.3, beta: 600}
  - {density: 0.3, beta: 1e6}
measure: [order]
# A claim asks whether the limit is within 1% of the optimum. Noisy points are far from that.
stop: {rel_error: 0.001, min_chunks: 8, max_chunks: 8}
