"""A class or an instance from a script or a notebook, copied with all that it uses.

Only the copy ever runs, here too. The original's kernels may hold constants that have changed.
"""

import hashlib
import io
import linecache
import marshal
import pickle
import sys
import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import CodeType, FunctionType
from typing import Any

import cloudpickle

from simcore.errors import InputError
from simcore.usercode import importer
from simcore.usercode.checks import instance_of
from simcore.usercode.fingerprint import Fingerprint
from simcore.usercode.installed import is_plugin, package_hashes, require_packages
from simcore.usercode.loaded import PRIVATE_PREFIX, CodeOrigin, is_library, is_users_module
from simcore.usercode.reading import SourceFile, is_library_package, top_names
from simcore.usercode.reducing import declared_signatures, reduce_specially

_CLASS_MAKERS = ("_make_skeleton_class", "_make_skeleton_enum")
_registering = threading.Lock()


@dataclass(frozen=True)
class ObjectCode:
    """`lines` holds the text of its functions by file and line, for tracebacks.

    `packages` has the hashes of the user's packages that it uses, and that are not copied.
    """

    origin: CodeOrigin
    packages: dict[str, str]
    lines: dict[str, dict[int, str]]
    pickled: bytes = field(compare=False, repr=False)

    @classmethod
    def capture(cls, thing: Any) -> "ObjectCode":
        """A class and its plain instance give the same code."""
        instance = instance_of(thing)
        name = f"class {type(instance).__name__}"
        try:
            found = Fingerprint(instance)
            _refuse_late_imports(found.late_imports)
            own = set(filter(is_users_module, found.modules))
            kernels = [(each, declared_signatures(each), _is_kept(each)) for each in found.kernels]
            with _copying(own):
                pickled = _Pickler.dumps((instance, found.functions, kernels, own))
        except Exception as error:
            advice = "A file given as `plugins` can hold any code"
            raise InputError(f"{name} cannot be sent to the workers: {error}. {advice}") from None
        packages = package_hashes(top_names(found.modules - own | found.late_imports) - {""})
        sha256 = hashlib.sha256(repr((found.sha256, [*packages.values()])).encode()).hexdigest()
        return cls(CodeOrigin(name, sha256), packages, _lines_of(found.functions), pickled)

    def texts(self) -> dict[str, str]:
        return {
            file: "\n".join(lines.get(number, "") for number in range(1, max(lines) + 1))
            for file, lines in self.lines.items()
        }

    def load(self) -> list[Any]:
        require_packages(self.packages)
        instance, functions, kernels, copied = pickle.loads(self.pickled)
        package = PRIVATE_PREFIX + self.origin.sha256[:16]
        # numba knows a function by its module, which a cached kernel must be able to import.
        modules = {package: SourceFile("__init__.py", b"")}
        for function in functions:
            function.__module__ = f"{package}.{str(function.__module__).replace('.', '_')}"
            modules[function.__module__] = SourceFile("copy.py", b"")
        importer.offer(modules, self.origin.sha256)
        for name in modules:
            __import__(name)
        for kernel, _, is_kept in kernels:
            if is_kept:
                from simcore.kernels.compiler import keep_compiled

                keep_compiled(kernel)
        for kernel, signatures, _ in reversed(kernels):
            for signature in signatures:
                kernel.compile(signature)
            kernel.disable_compile(bool(signatures))
        if wanted := getattr(instance, "kernel_modules", ()):
            vars(instance)["kernel_modules"] = [name for name in wanted if name not in copied]
        return [instance]


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    @classmethod
    def dumps(cls, value: object) -> bytes:
        cls(file := io.BytesIO()).dump(value)
        return file.getvalue()

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):
            # cloudpickle drops the file's name, which a traceback needs.
            return marshal.loads, (marshal.dumps(thing),)
        reduced = reduce_specially(thing) or super().reducer_override(thing)
        if isinstance(reduced, tuple) and getattr(reduced[0], "__name__", "") in _CLASS_MAKERS:
            # With its tracking id, loading it in this process would overwrite the user's class.
            make, (*arguments, _, extra), *rest = reduced
            return make, (*arguments, None, extra), *rest
        return reduced


@contextmanager
def _copying(modules: Iterable[str]) -> Iterator[None]:
    """Have cloudpickle copy what these modules define, since no node can import them."""
    with _registering:
        new = [
            sys.modules[name] for name in set(modules) - cloudpickle.list_registry_pickle_by_value()
        ]
        for module in new:
            cloudpickle.register_pickle_by_value(module)
        try:
            yield
        finally:
            for module in new:
                cloudpickle.unregister_pickle_by_value(module)


def _is_kept(kernel: Any) -> bool:
    """Whether it has `cache=True`, or one of our decorators."""
    return kernel.stats.cache_path is not None or hasattr(kernel, "wants_keeping")


def _refuse_late_imports(names: Iterable[str]) -> None:
    for name in top_names(names):
        if not name or not (is_library_package(name) or is_plugin(name)):
            module = repr(name) if name else "a neighbour"
            raise TypeError(f"it imports {module} inside a function; move that import to the top")


def _lines_of(functions: Iterable[FunctionType]) -> dict[str, dict[int, str]]:
    lines: dict[str, dict[int, str]] = defaultdict(dict)
    for code in (function.__code__ for function in functions):
        file = code.co_filename
        ends = [end for _, end, _, _ in code.co_positions() if end]
        for number in range(code.co_firstlineno, max(ends, default=0) + 1):
            if not is_library(file) and (text := linecache.getline(file, number)):
                lines[file][number] = text.rstrip("\n")
    return dict(lines)
