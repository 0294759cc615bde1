"""Finding the best point from noisy estimates, on a grid or in ranges. It needs no database."""
