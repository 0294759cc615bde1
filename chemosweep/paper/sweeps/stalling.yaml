# Figure 4: the same limit where walkers run along lines or are caged, and where caging begins.
name: strong coupling at low and high density
model: lattice
params: {L: 100, l_p: 4/3, D_c: 2.5, alpha_c: 0.1, update: sequential}
points:
  - {density: 0.0004, beta: 1e6}
  - {density: 0.03, beta: 1e6}
  - {density: 0.1, beta: 600}
  - {density: 0.1, beta: 1e6}
  - {density: 0.3, beta: 600}
  - {density: 0.3, beta: 1e6}
measure: [order]
# These are noisy, but far from the optimum.
stop: {rel_error: 0.01, min_chunks: 8, max_chunks: 8}
