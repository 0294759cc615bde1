# How many of the disks must avoid the chemical for all to gain?
# chemosweep run examples/variants/two_species_disks.yaml --plugin examples/variants/two_species_disks.py
name: two species of disks
model: two_species_disks
params: {L: 40, N: 8, beta: 300, D_c: 0.3, alpha_c: 0.3}
sweep:
  share_b: [0, 0.25, 0.5, 0.75, 1]
  beta_b: [0, 100]
stop: {rel_error: 0.01}
