"""Import parts of our `service` package without claiming that name in the user's process.

`service`, `workers` and `migrations` are names that people give their own code. The running
service lives in a child process, which never sees the user's folder. The few pure modules that
the client needs (sweep files, exports) are loaded here under a private name instead, with their
own import statements redirected, so neither `sys.path` nor the user's modules are touched.
"""

import builtins
import importlib
import sys
from collections.abc import Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType

INSTALL_ROOT = Path(__file__).parents[1]
_COMMON_NAMES = ("service", "workers", "migrations")
_PREFIX = "_chemosweep_"


def import_own(name: str) -> ModuleType:
    """Our module of this name, whatever `import service` means to the user.

    >>> import_own("service").__name__
    '_chemosweep_service'
    """
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    return importlib.import_module(_PREFIX + name)


def _redirected_import(
    name: str,
    globals: Mapping[str, object] | None = None,
    locals: Mapping[str, object] | None = None,
    fromlist: Sequence[str] | None = (),
    level: int = 0,
) -> ModuleType:
    if level == 0 and name.partition(".")[0] in _COMMON_NAMES:
        name = _PREFIX + name
    return builtins.__import__(name, globals, locals, fromlist, level)


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = {**vars(builtins), "__import__": _redirected_import}
        super().exec_module(module)


class _Finder:
    @staticmethod
    def find_spec(
        fullname: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not fullname.startswith(_PREFIX):
            return None
        spec = PathFinder.find_spec(fullname.removeprefix(_PREFIX), path or [str(INSTALL_ROOT)])
        if spec is not None and spec.origin is not None:
            spec.name, spec.loader = fullname, _Loader(fullname, spec.origin)
        return spec
