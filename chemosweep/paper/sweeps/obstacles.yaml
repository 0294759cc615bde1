# Figure 9b: sites that block at random, for spells from a few steps to L².
name: obstacle control
model: obstacles
params: {L: 50, N: 1}
sweep:
  blocked_time: [3, 100, 2500]
  blocked_fraction: [0.02, 0.05, 0.1, 0.2, 0.3, 0.4]
stop: {rel_error: 0.01, min_chunks: 8}
