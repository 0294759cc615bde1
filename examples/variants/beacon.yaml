# How much does a target gain by calling?
# chemosweep run examples/variants/beacon.yaml --plugin examples/variants/beacon.py
name: emitting target
model: beacon
params: {L: 25, N: 4, D_c: 1, alpha_c: 0.02}
sweep:
  emission: [0, 0.1, 0.3, 1, 3, 10]
  beta: [3, 30]
stop: {rel_error: 0.02}
