"""Lets a few commands import `service` and `workers`, whatever a user has.

People give these names to their own code. The client never imports them, and runs an embedded
service in a child process. `serve`, `merge`, `head` and `worker` need them in this one.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType

from simcore.usercode.sources import INSTALL_ROOT


@contextmanager
def own_package(name: str) -> Iterator[None]:
    """Inside the block, `import name` gives our package. Afterwards it is the user's again."""
    opening = INSTALL_ROOT / name / "__init__.py"
    if getattr(sys.modules.get(name), "__file__", None) == str(opening):
        yield
        return
    theirs = _forget(name)
    try:
        spec = spec_from_file_location(name, opening)
        assert spec
        assert spec.loader
        sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
        yield
    finally:
        _forget(name)
        sys.modules.update(theirs)


def _forget(package: str) -> dict[str, ModuleType]:
    loaded = [name for name in list(sys.modules) if name.partition(".")[0] == package]
    return {name: sys.modules.pop(name) for name in loaded}
