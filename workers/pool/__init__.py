"""Actors, and which job runs where."""
