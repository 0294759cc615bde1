# Figure 1: twenty walkers at weak and at strong memory.
name: fields at weak and strong memory
model: lattice
params: {L: 100, N: 20, beta: 10, update: sequential}
points:
  - {D_c: 2.5, alpha_c: 0.1}
  - {D_c: 0.01, alpha_c: 0.001}
stop: {rel_error: 0.01, min_chunks: 8}
