# Figure 8: the (D_c, alpha_c) plane at six densities. The walkers could visit every site once in
# 1/density steps, and the longest memory 1/alpha_c at each density is 1 to 10 times that.
name: memory plane
model: lattice
params: {L: 100, beta: 50, l_p: 4/3, update: sequential}
points:
  - {density: 0.0001, alpha_c: 1e-5}
  - {density: 0.0001, alpha_c: 1e-4}
  - {density: 0.0001, alpha_c: 0.001}
  - {density: 0.0001, alpha_c: 0.01}
  - {density: 0.0001, alpha_c: 0.1}
  - {density: 0.0001, alpha_c: 1}
  - {density: 0.001, alpha_c: 0.001}
  - {density: 0.001, alpha_c: 0.01}
  - {density: 0.001, alpha_c: 0.1}
  - {density: 0.001, alpha_c: 1}
  - {density: 0.003, alpha_c: 0.001}
  - {density: 0.003, alpha_c: 0.01}
  - {density: 0.003, alpha_c: 0.1}
  - {density: 0.003, alpha_c: 1}
  - {density: 0.01, alpha_c: 0.001}
  - {density: 0.01, alpha_c: 0.01}
  - {density: 0.01, alpha_c: 0.1}
  - {density: 0.01, alpha_c: 1}
  - {density: 0.03, alpha_c: 0.01}
  - {density: 0.03, alpha_c: 0.1}
  - {density: 0.03, alpha_c: 1}
  - {density: 0.1, alpha_c: 0.01}
  - {density: 0.1, alpha_c: 0.1}
  - {density: 0.1, alpha_c: 1}
sweep:
  D_c: {log: [1e-4, 10], num: 6}
measure: [order, speedup, crossing_reduction]
# ξ decides which points count as strong memory.
stop: {rel_error: 0.01, abs_error: {xi: 0.025}, min_chunks: 8}
