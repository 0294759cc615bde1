"""Searchers on the periodic square lattice. Importing this package compiles nothing."""

from simcore.models.lattice.base import LatticeModel
from simcore.models.lattice.chemotactic import ChemotacticModel
from simcore.models.lattice.models import Chemotactic, Obstacles, Snake
from simcore.models.lattice.parameters import UPDATE

LATTICE = Chemotactic()
SNAKE = Snake()
OBSTACLES = Obstacles()

__all__ = ["LATTICE", "OBSTACLES", "SNAKE", "UPDATE", "ChemotacticModel", "LatticeModel"]
