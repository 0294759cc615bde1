"""A script that imports Ray without the libraries that we do not need, and then runs a module.

That saves 0.15 s and 12 MB in the driver and again in each actor, so the first run starts 0.3 s
sooner. The module is the first argument. A raylet passes only options, and gets Ray's worker.
"""

import gc
import runpy
import sys
import types

_RAY_WORKER = "ray._private.workers.default_worker"
# Loading Ray and numba makes many objects and little garbage, so collections can be rare.
_OBJECTS_PER_COLLECTION = 50_000


def _import_ray() -> None:
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    # At this stage Ray wants `requests` only to ask a cloud metadata address, which it must not.
    sys.modules["requests"] = types.ModuleType("requests")
    try:
        from ray.util import serialization_addons
    finally:
        del sys.modules["requests"]
    # This would load pydantic and Starlette, whose objects we never send.
    vars(serialization_addons)["apply"] = lambda _context: None


if __name__ == "__main__":
    # The other files in this folder must not hide a user's modules.
    if not sys.flags.safe_path:
        del sys.path[0]
    _import_ray()
    module = _RAY_WORKER if sys.argv[1].startswith("--") else sys.argv.pop(1)
    runpy.run_module(module, run_name="__main__", alter_sys=True)
