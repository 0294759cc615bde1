# Does it pay to eat more of the attractant?
# chemosweep run examples/variants/attractant.yaml --plugin examples/variants/attractant.py
name: consumed attractant
model: attractant
params: {L: 40, N: 20, D_c: 0.1, alpha_c: 0.02}
sweep:
  beta: {log: [1, 1000], num: 4}
  uptake: [0.1, 1]
stop: {rel_error: 0.01}
