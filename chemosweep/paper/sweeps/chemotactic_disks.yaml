# Figure 5: 32 disks. A wider field needs a stronger coupling to order them.
name: order and speedup of chemotactic disks
model: abp
params: {L: 100, density: 0.01, alpha_c: 1}
points:
  - {l_p: 5, D_c: 25, beta: 300}
  - {l_p: 5, D_c: 25, beta: 1000}
  - {l_p: 5, D_c: 25, beta: 3000}
  - {l_p: 5, D_c: 250, beta: 300}
  - {l_p: 5, D_c: 250, beta: 3000}
  - {l_p: 5, D_c: 250, beta: 1e4}
  - {l_p: 5, D_c: 250, beta: 3e4}
  - {l_p: 5, D_c: 250, beta: 1e5}
  - {l_p: 10, D_c: 100, beta: 1000}
  - {l_p: 10, D_c: 100, beta: 3000}
  - {l_p: 10, D_c: 100, beta: 1e4}
  - {l_p: 10, D_c: 100, beta: 3e4}
measure: [order, speedup]
# A cap below 64 chunks makes them all full-length, which is the cheaper way to γ for disks.
stop: {rel_error: 0.01, abs_error: {speedup: 0.01}, min_chunks: 8, max_chunks: 32}
