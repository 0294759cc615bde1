"""Seeds that a test gets again when it is run alone, in another order or in another process."""

import os
import zlib
from collections import Counter

_drawn = Counter()


def next_seed():
    """Another one at each call. It follows from the test's name and its calls so far."""
    test = os.environ["PYTEST_CURRENT_TEST"]
    _drawn[test] += 1
    return zlib.crc32(f"{test} {_drawn[test]}".encode())
