# Figure 11: the shape of the survival curve, from long memory to short.
name: stretching exponent
model: lattice
params: {L: 100, beta: 50, l_p: 4/3, D_c: 1e-4, update: sequential}
sweep:
  density: [0.0001, 0.002]
  alpha_c: [3e-5, 1e-4, 3e-4, 0.001, 0.003, 0.01, 0.03, 0.1]
measure: [order]
# At short memory ξ differs from 1 by a few hundredths only.
stop: {rel_error: 0.01, abs_error: {xi: 0.008}, min_chunks: 8}
