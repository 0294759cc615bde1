# Figure 9a: a walker that avoids its last l_snake = memory × L² sites.
name: snake length
model: snake
params: {beta: 10}
sweep:
  L: [20, 50, 100]
  # About evenly spaced in the logarithm, and with a whole l_snake in every box.
  memory: [0.02, 0.04, 0.07, 0.12, 0.2, 0.34, 0.54, 0.9, 1.5, 2.8, 5.4, 10, 20]
stop: {rel_error: 0.01}
