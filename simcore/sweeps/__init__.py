"""The home of `sweep_schema` in the manual of release 402b802."""
