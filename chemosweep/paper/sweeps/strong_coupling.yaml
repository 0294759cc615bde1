# Figure 10: couplings at which a lone walker is ballistic, so that there is no speedup to measure.
name: order and persistence at strong coupling
model: lattice
params: {L: 100, density: 0.012, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  l_p: [4/3, 2, 4, 8, 16]
  beta: [3000, 1e6]
measure: [order]
# The claim allows 5% between two orders, which are about 0.5.
stop: {rel_error: 0.01, abs_error: {order: 0.003}, min_chunks: 8}
