"""Seeds that a test gets again when it is run alone, in another order or in another process."""

import os
import re
import zlib
from collections import Counter

_drawn = Counter()


def next_seed():
    """Another one at each call. It follows from the test's name and its calls so far."""
    # Older releases of xdist add the test's group to its name.
    test = re.sub(r"@\S+(?= \(\w+\)$)", "", os.environ["PYTEST_CURRENT_TEST"])
    _drawn[test] += 1
    return zlib.crc32(f"{test} {_drawn[test]}".encode())
