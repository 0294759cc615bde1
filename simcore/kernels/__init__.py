"""Compiled building blocks that all models share. Importing this package loads no compiler."""

#: Numbers in a vector: in single precision, one cache line and one AVX-512 register.
LANES = 16
