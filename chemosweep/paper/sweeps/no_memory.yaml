# Figure 8: plain random walkers, whose order is above 0 where they are few.
name: no memory
model: lattice
params: {L: 100, beta: 0, l_p: 4/3, update: sequential}
sweep:
  density: [0.0001, 0.001, 0.003, 0.01, 0.03, 0.1]
measure: [order]
stop: {rel_error: 0.01, abs_error: {order: 0.01}}
