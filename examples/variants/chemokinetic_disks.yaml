# Does it help to hurry through searched ground, with and without turning away from it?
# chemosweep run examples/variants/chemokinetic_disks.yaml --plugin examples/variants/chemokinetic_disks.py
name: chemokinetic disks
model: chemokinetic_disks
params: {L: 40, N: 8, D_c: 0.3, alpha_c: 0.3}
sweep:
  kappa: [0, 10, 20, 30, 40]
  beta: [0, 200]
stop: {rel_error: 0.01}
