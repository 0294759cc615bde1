# Figure 6: 32 disks that search independently, or each in its own share of the box.
name: independent and split search
model: yukawa
params: {L: 100, density: 0.01, epsilon: 0}
sweep:
  l_p: [2, 3, 5, 10, 20]
measure: [mfpt_independent, mfpt_split]
# The split box gains only about a tenth, and the claim divides by that gain.
stop: {rel_error: 0.002, min_chunks: 16, max_chunks: 48}
