"""The private names of numba on which keeping kernels rests, and a check that none has changed."""

import inspect
import pkgutil

import numba

probe = numba.njit(lambda: None)

#: For a function its parameters, and for anything else the name of its type.
EXPECTED = {
    f"{__name__}:probe._cache": "NullCache",
    f"{__name__}:probe._can_compile": "bool",
    f"{__name__}:probe._compiler.pipeline_class": "type",
    "numba.core.bytecode:FunctionIdentity._unique_ids": "count",
    "numba.core.caching:Cache.__init__": "self py_func",
    "numba.core.caching:NullCache.load_overload": "self sig target_context",
    "numba.core.caching:NullCache.save_overload": "self sig cres",
    "numba.core.codegen:CPUCodeLibrary.get_defined_functions": "self",
    "numba.core.codegen:CPUCodeLibrary.has_dynamic_globals": "property",
    "numba.core.codegen:CPUCodegen.magic_tuple": "self",
    "numba.core.compiler:CompileResult._rebuild": (
        "target_context libdata fndesc env signature objectmode lifted typeann reload_init "
        "referenced_envs"
    ),
    "numba.core.compiler:CompileResult._reduce": "self",
    "numba.core.compiler:Compiler": "type",
    "numba.core.compiler_lock:global_compiler_lock": "_CompilerLock",
    "numba.core.cpu:CPUContext.refresh": "self",
    "numba.core.dispatcher:Dispatcher._compile_for_args": "self args kws",
    "numba.core.dispatcher:Dispatcher.compile": "self sig",
    "numba.core.dispatcher:Dispatcher.enable_caching": "self",
    "numba.core.entrypoints:init_all": "",
    "numba.core.imputils:builtin_registry.functions": "list",
    "numba.core.registry:CPUDispatcher.targetdescr": "CPUTarget",
    "numba.core.runtime:rtsys.initialize": "ctx",
    "numba.core.serialize:dumps": "obj",
    "numba.core.typing.templates:builtin_registry.attributes": "list",
    "numba.core.typing.templates:builtin_registry.functions": "list",
}


def changed_names() -> list[str]:
    return [name for name, expected in EXPECTED.items() if _found(name) != expected]


def _found(name: str) -> str | None:
    try:
        thing = pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return None
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        return " ".join(inspect.signature(thing).parameters)
    return type(thing).__name__
