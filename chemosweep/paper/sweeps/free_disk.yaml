# Figure 2b: the master curve, from a disk that senses nothing. The paper's box has L = 100.
name: free disk
model: abp
params: {L: 30, N: 1, beta: 0}
sweep:
  l_p: [3, 4, 5, 6, 7, 10, 15, 25, 50]
stop: {rel_error: 0.003}
