"""What users' programs and pickles from release 402b802 look for here. See `sweepspec`."""
