# Figure 12: bands, which take far longer to form than the default warm-up. Only some runs form
# one, so each point is a single run, and those with one closed band are averaged apart.
name: travelling band
model: lattice
params: {L: 100, beta: 100, D_c: 0.5, alpha_c: 0.02, warmup: 30000, update: sequential}
sweep:
  N: [250, 350, 500, 700]
  seed: [0, 1, 2, 3, 4, 5, 6, 7]
measure: [polarization, banding]
stop: {chunks: 1}
