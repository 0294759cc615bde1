"""The lattice's chemical field. Importing this package loads no compiler.

Four methods compute the same field within the tolerance of `accuracy`: `grid`, `patches`,
`profiles` and `history`. `plan` picks the cheapest, and the step reaches it through `interface`.
Users' own steps, and boxes with solid sites, get the slower field of `exact`.
"""
