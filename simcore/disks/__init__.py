"""The off-lattice models: active Brownian disks of radius 1."""

from simcore.disks.abp import ChemotacticDisks
from simcore.disks.yukawa import YukawaDisks

ABP = ChemotacticDisks()
YUKAWA = YukawaDisks()

__all__ = ["ABP", "YUKAWA"]
