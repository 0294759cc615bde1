# Disks that repel each other: some order helps the search, too much hinders it.
name: repulsion and order
model: yukawa
params: {L: 50, N: 8, l_p: 5}
sweep:
  epsilon: {log: [1, 1000], num: 7}
measure: [order, speedup]
stop: {rel_error: 0.02, abs_error: {order: 0.01}}
