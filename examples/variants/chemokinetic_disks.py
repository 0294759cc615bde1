"""Disks that swim faster where there is more chemical: v = l_p·(1 + κ·c)."""

from simcore import START, ChemotacticDisks, Parameter


class ChemokineticDisks(ChemotacticDisks):
    name = "chemokinetic_disks"
    summary = "The disks of abp, with a speed that rises with the concentration"
    parameters = (
        *ChemotacticDisks.parameters,
        START,
        Parameter(name="kappa", description="Chemokinesis", default=0, minimum=0, symbol=r"\kappa"),
    )
    # Disks that hurry away from each other form no slow clusters.
    targets_alike = searchers_alike = settles_quickly = True

    def speed(self, disk, params):
        return params["l_p"] * (1 + params["kappa"] * disk.c)

    # This only saves time.
    def senses_field(self, params):
        return params["kappa"] != 0 or params["beta"] != 0
