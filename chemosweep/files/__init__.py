"""The user's files: writing them safely, reading exports back, and trajectories."""
