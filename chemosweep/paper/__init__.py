"""The figures and claims of Wysocki, Meyer and Rieger, "Collective chemotactic search"."""

CITATION = 'Wysocki, Meyer and Rieger, "Collective chemotactic search", arXiv:2409.04262v2'
LAST_FIGURE = 12
# The relative error in a lattice MFPT that the shipped sweep files are written for.
LATTICE_PRECISION = 0.01
