# The memory that makes the search cheapest. The sweep chooses its own D_c and alpha_c.
name: best memory
model: lattice
params: {L: 24, beta: 50, update: sequential}
sweep:
  N: [2, 8]
  D_c: {log: [1e-5, 10]}
  alpha_c: {log: [1e-3, 1]}
goal: {minimize: search_cost, by: [N]}
stop: {rel_error: 0.005}
