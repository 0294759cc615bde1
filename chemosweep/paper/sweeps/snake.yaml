# Figure 9a: a walker that avoids its last l_snake = memory × L² sites.
name: snake length
model: snake
params: {beta: 10}
sweep:
  L: [20, 50, 100]
  # Evenly spaced in the logarithm, but rounded to give a whole l_snake in every box.
  memory: [0.02, 0.03, 0.04, 0.05, 0.07, 0.1, 0.14, 0.2, 0.28, 0.39, 0.54, 0.75,
           1.04, 1.44, 2, 2.8, 3.9, 5.4, 7.5, 10, 14, 20]
# The minimum is only a few percent deep.
stop: {rel_error: 0.005}
