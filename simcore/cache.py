"""Where compiled kernels are kept between runs."""

import os
from pathlib import Path


def cache_root() -> Path:
    """`CHEMOSWEEP_CACHE`, or a folder in the user's cache directory."""
    if chosen := os.environ.get("CHEMOSWEEP_CACHE"):
        return Path(chosen).absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "chemosweep"
