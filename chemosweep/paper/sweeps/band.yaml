# Figure 12: bands, which take far longer to form than the default warm-up.
name: travelling band
model: lattice
params: {L: 100, beta: 100, D_c: 0.5, alpha_c: 0.02, warmup: 30000}
sweep:
  N: [250, 350, 500, 700, 1000]
measure: [polarization]
stop: {rel_error: 0.01, min_chunks: 8, max_chunks: 20}
