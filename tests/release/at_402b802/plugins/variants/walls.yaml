# Does the chemical still help in a closed box with obstacles?
# chemosweep run examples/variants/walls.yaml --plugin examples/variants/walls.py
name: walls and blocks
model: walls
params: {L: 26, N: 20, D_c: 0.5, alpha_c: 0.1, block: 3, update: sequential}
sweep:
  beta: {log: [1, 1000], num: 4}
  filling: [0, 0.2]
stop: {rel_error: 0.01}
