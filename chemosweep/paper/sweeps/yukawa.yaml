# Figure 5: 32 repelling disks, which are about 18 radii apart. The paper gives no range
# for the repulsion, so here is one well below that spacing and one like it.
name: Yukawa repulsion
model: yukawa
params: {L: 100, density: 0.01}
sweep:
  screening: [5, 20]
  l_p: [3, 5, 10, 20]
  epsilon: [0, 2, 5, 10, 20, 50, 150]
measure: [order, speedup]
# A cap below 64 chunks makes them all full-length, which is the cheaper way to γ for disks.
stop: {rel_error: 0.01, abs_error: {speedup: 0.012}, min_chunks: 8, max_chunks: 32}
