"""The off-lattice models: active Brownian disks of radius 1."""

from simcore.models.disks.abp import ChemotacticDisks
from simcore.models.disks.yukawa import YukawaDisks

ABP = ChemotacticDisks()
YUKAWA = YukawaDisks()

__all__ = ["ABP", "YUKAWA"]
