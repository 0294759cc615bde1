"""Programs and data of release a255bef. They use public names only, and are never adapted.

Numbers that have moved on purpose, within their errors, are listed apart: see `amend.py`.
"""
