"""What a second account on the machine can reach."""

import subprocess

NOBODY = 65534


def open_to_nobody(*paths):
    """Those of the paths, and of all below them, that the other account can read or write."""
    find = ["find", *map(str, paths), "(", "-readable", "-o", "-writable", ")", "-print"]
    other = {"user": NOBODY, "group": NOBODY, "extra_groups": [], "cwd": "/"}
    return subprocess.run(find, capture_output=True, text=True, check=False, **other).stdout.split()
