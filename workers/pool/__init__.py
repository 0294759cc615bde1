"""Actors, and which actor computes which run."""
