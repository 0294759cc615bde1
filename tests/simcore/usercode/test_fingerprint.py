"""A notebook's class is hashed with the public names that it uses, and its runs stored under that.

`released_hashes.json` holds what release 402b802 gives.
"""

import json
from pathlib import Path
from pydoc import locate

import pytest

from simcore.usercode.fingerprint import Fingerprint

RELEASED = json.loads(Path(__file__).with_name("released_hashes.json").read_text())


def thing_called(label):
    if label == "instance":
        return thing_called("ChemotacticModel with solid")()
    base, _, hook = label.partition(" with ")
    if not hook:
        return locate(label)
    # A library's function is hashed by its name, which is the same in every version of Python.
    members = {hook: json.dumps, "__module__": "__main__"}
    return type("Variant", (locate(f"simcore.{base}"),), members)


@pytest.mark.parametrize("label", RELEASED)
def test_public_names_and_their_subclasses_keep_their_hashes(label):
    assert Fingerprint(thing_called(label)).sha256.startswith(RELEASED[label])


def test_the_kernel_modules_that_a_users_class_may_copy_keep_their_names():
    assert locate("simcore.ChemotacticModel").kernel_modules == (
        "simcore.models.lattice.measuring",
        "simcore.kernels.voronoi",
        "simcore.models.lattice.chemotaxis",
    )
