"""Reads a CSV export as the manual advises."""

import pandas as pd
from packaging.version import Version


def read_csv(file):
    is_exact = Version(pd.__version__) >= Version("3.1")
    return pd.read_csv(file) if is_exact else pd.read_csv(file, float_precision="round_trip")
