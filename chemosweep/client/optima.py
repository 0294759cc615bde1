"""Keeps the `Optima` that a user pickled under release 402b802 readable."""

from chemosweep.client.results import Optima

__all__ = ["Optima"]
