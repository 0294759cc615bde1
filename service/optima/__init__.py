"""Finding the best point from noisy estimates. It needs no database.

`ranking` compares points, `rounds` stops the beaten ones, and `optimum` makes the reply. A sweep
with ranges also chooses its points, by Bayesian optimisation: in each round of `searching`, a
`surrogate` is fitted to the trials so far, and `acquisition` picks the next ones.
"""
