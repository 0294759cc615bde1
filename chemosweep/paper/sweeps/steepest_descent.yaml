# Figure 4: the limit of strong coupling, at the densities where collisions keep walkers searching.
name: strong coupling at intermediate density
model: lattice
params: {L: 100, beta: 1e6, l_p: 4/3, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  density: [0.003, 0.006, 0.012]
measure: [order]
# A claim asks whether the limit is within 1% of the optimum.
stop: {rel_error: 0.0015, min_chunks: 8}
