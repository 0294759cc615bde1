# A walker that avoids its own trail, in two boxes. `memory` is the trail's length over L².
name: snake length
model: snake
params: {beta: 10}
sweep:
  L: [20, 40]
  memory: {range: [0, 1.2], step: 0.1}
stop: {rel_error: 0.005}
