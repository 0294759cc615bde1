# Figure 2b: one disk with a decaying trail. The paper's box has L = 100.
name: lone disk at weak memory
model: abp
params: {L: 30, N: 1, beta: 300, alpha_c: 1}
sweep:
  l_p: [5, 10]
  D_c: [0.01, 0.1, 0.3, 1, 3, 10, 100]
# The claim allows each point 5% off the master curve.
stop: {rel_error: 0.007, min_chunks: 8}
