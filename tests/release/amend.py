"""Lists in each release's `recorded/amended.json` the numbers that have moved on purpose.

    python -m tests.release.amend [pytest's options, such as -k]

Other random numbers or run lengths are no break, if the physics is the same. Nor is correcting a
wrong result. Read the difference before you commit it: every line must follow from your change.
"""

import sys

import pytest

from tests.release.comparing import HERE, releases

if __name__ == "__main__":
    for release in releases():
        release.amending = dict(release.recorded("amended"))
    status = pytest.main([str(HERE), *sys.argv[1:]])
    for release in releases():
        release.write("amended", dict(sorted(release.amending.items())))
    sys.exit(status)
