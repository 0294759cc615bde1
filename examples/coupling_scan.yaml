# How the chemical coupling changes the search time of 120 walkers. `make run` runs this.
name: coupling scan
model: lattice
params: {L: 100, N: 120, D_c: 2.5, alpha_c: 0.1, update: sequential}
sweep:
  beta: {log: [1, 1e4], num: 9}
stop: {rel_error: 0.01}
