# How many of the walkers must avoid the chemical for all to gain?
# chemosweep run examples/variants/two_species.yaml --plugin examples/variants/two_species.py
name: two species
model: two_species
params: {L: 40, N: 20, beta: 30, D_c: 0.5, alpha_c: 0.1, update: sequential}
sweep:
  share_b: [0, 0.25, 0.5, 0.75, 1]
  beta_b: [0, 10]
stop: {rel_error: 0.01}
