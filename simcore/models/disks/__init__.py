"""The off-lattice models: active Brownian disks of radius 1."""

from simcore.models.disks.abp import ABP, ChemotacticDisks
from simcore.models.disks.yukawa import YukawaDisks

YUKAWA = YukawaDisks()

__all__ = ["ABP", "YUKAWA", "ChemotacticDisks"]
