# Figure 12b: the same walkers with a field that decays too fast for a band.
name: no band
model: lattice
params: {L: 100, beta: 100, D_c: 0.5, alpha_c: 0.1, update: sequential}
sweep:
  N: [250, 350, 500, 700]
measure: [polarization]
stop: {rel_error: 0.01, min_chunks: 8}
