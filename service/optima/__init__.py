"""Finding the best point from noisy estimates. It needs no database.

`ranking` compares the points that a sweep has, and `optimum` makes the reply. A sweep with ranges
also chooses its points, by Bayesian optimisation: in each round of `searching`, a `surrogate` is
fitted to the trials so far, and `acquisition` picks the next ones.
"""
