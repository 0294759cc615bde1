"""A sweep as plain data: all that the client and the service share.

- `spec`: a sweep file, read and checked, and the points that it stands for.
- `replies`: the dataclasses that the service sends as JSON, by `reply_base`.
- `exports`: results as JSON, CSV, Parquet, netCDF, pandas and xarray.
- `views`: which axis goes where in a plot.
- `database_names`: whether a database is named by a path or by a URL.

This is no part of `service`, since in a user's process that name may mean the user's own code.
"""
