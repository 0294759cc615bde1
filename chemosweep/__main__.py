"""`python -m chemosweep` is the `chemosweep` command."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # `-m` puts the working folder first, where a user's `workers.py` would hide our package.
    if not sys.flags.safe_path and Path(sys.path[0]) != Path(__file__).parents[1]:
        del sys.path[0]

    from chemosweep.cli import main

    main(prog_name="chemosweep")
