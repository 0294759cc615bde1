"""Keeps the `Results` that a user pickled readable: a pickle names each class's module."""

from sweepspec.replies import *  # noqa: F403
from sweepspec.replies import RangeSearch

Search = RangeSearch
