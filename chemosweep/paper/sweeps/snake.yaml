# Figure 9a: a walker that avoids its last l_snake = memory × L² sites.
name: snake length
model: snake
params: {beta: 10}
sweep:
  L: [20, 50, 100]
  memory: {log: [0.02, 20], num: 22}
stop: {rel_error: 0.002}
