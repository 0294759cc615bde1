"""Lists in `recorded/amended.json` the numbers that are no longer the release's, on purpose.

    python -m tests.release.amend

Other random numbers or run lengths are no break, if the physics is the same. Read the difference
before you commit it: every line must follow from your change.
"""

import sys
from pathlib import Path

import pytest

from tests.release import comparing
from tests.release.record import write

if __name__ == "__main__":
    comparing.amending = {}
    status = pytest.main([str(Path(__file__).parent), *sys.argv[1:]])
    write("amended", dict(sorted(comparing.amending.items())))
    sys.exit(status)
