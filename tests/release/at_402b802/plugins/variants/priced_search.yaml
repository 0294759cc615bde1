# Which coupling is best once the chemical has a price?
# chemosweep run examples/variants/priced_search.yaml --plugin examples/variants/priced_search.py
name: priced search
model: lattice
params: {L: 40, N: 20, D_c: 0.5, alpha_c: 0.1, update: sequential}
sweep:
  beta: {log: [1, 300], num: 8}
measure: [priced_search]
stop: {rel_error: 0.01}
