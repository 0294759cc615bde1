# Figure 2b: one disk whose trail never decays. The paper's box has L = 100.
name: lone disk without decay
model: abp
params: {L: 30, N: 1, beta: 300, alpha_c: 0}
sweep:
  l_p: [5, 10]
  D_c: [0.01, 0.1, 0.3, 1, 3, 10, 100]
stop: {rel_error: 0.015, min_chunks: 8}
