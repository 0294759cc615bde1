"""Programs and data of each release, in `at_<commit>`. They use public names only.

They are never adapted. Numbers that have moved on purpose are listed apart: see `amend.py`.
A release's folder pins what that release added, and a database of its own. To add one, see
`record.py`. `installed` holds the plug-in packages that all of them find on their path.
"""
