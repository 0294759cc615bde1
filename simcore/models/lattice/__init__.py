"""Searchers on the periodic square lattice. Importing this package compiles nothing."""

from simcore.models.lattice.base import LatticeModel
from simcore.models.lattice.chemotactic import Chemotactic, ChemotacticModel
from simcore.models.lattice.minimal_models import Obstacles, Snake
from simcore.models.lattice.parameters import UPDATE

LATTICE = Chemotactic()
SNAKE = Snake()
OBSTACLES = Obstacles()

__all__ = ["LATTICE", "OBSTACLES", "SNAKE", "UPDATE", "ChemotacticModel", "LatticeModel"]
