"""Finding the best place in some ranges from noisy trials. It knows no model and no scheduler."""
