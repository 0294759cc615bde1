# How often should a searcher return to its nest?
# chemosweep run examples/variants/resetting.yaml --plugin examples/variants/resetting.py
name: resetting
model: resetting
params: {L: 15, start: nest}
sweep:
  rate: {log: [0.005, 0.6]}
goal: {minimize: mfpt}
stop: {rel_error: 0.01}
