# Figure 6: the best strength of the repulsion between 32 disks, for both ranges of figure 5.
name: best Yukawa repulsion
model: yukawa
params: {L: 100, density: 0.01}
sweep:
  screening: [5, 20]
  l_p: [2, 3, 5, 10, 20]
  epsilon: {log: [1, 200]}
measure: [order]
goal: {minimize: mfpt, by: [screening, l_p]}
stop: {rel_error: 0.015, min_chunks: 8}
