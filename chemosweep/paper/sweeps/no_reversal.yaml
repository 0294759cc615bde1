# Figure 2a: a snake of length 1 is a random walk that never steps back.
name: walker that never reverses
model: snake
params: {L: 100, l_snake: 1}
stop: {rel_error: 0.01, min_chunks: 8}
