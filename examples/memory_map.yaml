# Which memory suits a lone walker? The goal stops clearly beaten points early.
name: memory map
model: lattice
params: {L: 32, beta: 50, update: sequential}
sweep:
  D_c: {log: [1e-4, 1], num: 9}
  alpha_c: {log: [1e-5, 0.1], num: 9}
goal: {minimize: mfpt}
stop: {rel_error: 0.0005}
