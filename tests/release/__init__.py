"""What earlier releases ran and stored. `record.py` says how to add a release or a schema.

at_<commit>/           programs that use what the release added, by public names only
at_<commit>/recorded/  their numbers, and a database that the release stored
at_a255bef/exports/    one sweep of that release, in every format
schemas/               a database of each schema revision, on SQLite and on PostgreSQL
installed/             the plug-in packages that all programs find on their path

None of it is ever adapted. Numbers that have moved on purpose are listed apart: see `amend.py`.
"""
