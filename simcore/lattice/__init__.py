"""Searchers on the periodic square lattice. Importing this package compiles nothing."""

from simcore.lattice.base import LatticeModel
from simcore.lattice.models import Chemotactic, Obstacles, Snake

LATTICE = Chemotactic()
SNAKE = Snake()
OBSTACLES = Obstacles()

__all__ = ["LATTICE", "OBSTACLES", "SNAKE", "LatticeModel"]
