# Figure 9a: the best length of the snake in each box.
name: best snake length
model: snake
params: {beta: 10}
sweep:
  L: [20, 50, 100]
  memory: {log: [0.05, 5]}
goal: {minimize: mfpt, by: [L]}
# The minimum is flat, so its place needs precise values.
stop: {rel_error: 0.0015, min_chunks: 8}
