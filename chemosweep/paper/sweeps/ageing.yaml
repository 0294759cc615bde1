# For a claim of figure 8: does a walker with permanent trails slow down as they pile up?
name: permanent trails against the warm-up
model: lattice
params: {L: 100, N: 1, beta: 50, l_p: 4/3, D_c: 0, alpha_c: 0, update: sequential}
sweep:
  warmup: [1e4, 1e5, 3e6]
# The claim allows 2% between two of these.
stop: {rel_error: 0.002, min_chunks: 8}
