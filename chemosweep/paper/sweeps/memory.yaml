# Figure 8: the (D_c, alpha_c) plane at four densities. Each is followed down to a memory of ten
# times 1/density, the time in which the walkers could visit every site once.
name: memory plane
model: lattice
params: {L: 100, beta: 50, l_p: 4/3}
points:
  - {density: 0.0001, alpha_c: 1e-5}
  - {density: 0.0001, alpha_c: 1e-4}
  - {density: 0.0001, alpha_c: 0.001}
  - {density: 0.0001, alpha_c: 0.01}
  - {density: 0.0001, alpha_c: 0.1}
  - {density: 0.0001, alpha_c: 1}
  - {density: 0.001, alpha_c: 1e-4}
  - {density: 0.001, alpha_c: 0.001}
  - {density: 0.001, alpha_c: 0.01}
  - {density: 0.001, alpha_c: 0.1}
  - {density: 0.001, alpha_c: 1}
  - {density: 0.01, alpha_c: 0.001}
  - {density: 0.01, alpha_c: 0.01}
  - {density: 0.01, alpha_c: 0.1}
  - {density: 0.01, alpha_c: 1}
  - {density: 0.1, alpha_c: 0.01}
  - {density: 0.1, alpha_c: 0.1}
  - {density: 0.1, alpha_c: 1}
sweep:
  D_c: {log: [1e-5, 10], num: 7}
measure: [order, speedup, crossing_reduction]
stop: {rel_error: 0.01, min_chunks: 8}
