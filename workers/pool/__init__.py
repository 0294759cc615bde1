"""Actors, and which order runs where."""
