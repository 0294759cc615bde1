"""The walkers, their jump, and the steps of the two minimal models."""
