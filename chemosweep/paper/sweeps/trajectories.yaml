# Figure 7: fifty walkers at weak and at strong memory.
name: trajectories at weak and strong memory
model: lattice
params: {L: 100, density: 0.005, beta: 50, update: sequential}
points:
  - {D_c: 0.1, alpha_c: 0.1}
  - {D_c: 0.001, alpha_c: 0.001}
measure: [crossing_reduction]
stop: {rel_error: 0.01, min_chunks: 8}
