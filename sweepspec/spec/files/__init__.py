"""From a sweep file or a CSV table of points to plain data, with the line of every value."""
