"""What the client sends: a spec, read and checked, and the hashes of the user's own code."""

import json
import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

from chemosweep.files.outputs import FilePath, protect
from simcore import InputError, plugins
from simcore.usercode.loaded import LoadedPlugins, origin_of
from sweepspec.replies import Sweep
from sweepspec.reply_base import Json
from sweepspec.spec import Limits, SweepSpec, parse_spec, read_sweep_file
from sweepspec.spec.files.documents import model_parameters
from sweepspec.spec.files.spreadsheets import read_table
from sweepspec.spec.names import matches

Spec = Mapping[str, Any] | FilePath


def read_spec(spec: Spec) -> Json:
    """The document of a sweep file, or a mapping with its arrays and ranges made plain."""
    if isinstance(spec, Mapping):
        # A file's document also knows the line of each key, for error messages.
        if hasattr(spec, "positions"):
            return cast(Json, spec)
        sections = {key: _index_as_columns(spec[key], spec) for key in spec}
        return cast(Json, json.loads(encode(sections)))
    if not isinstance(spec, str | os.PathLike):
        raise InputError(f"must be a dict or the path of a sweep file, got {spec!r}", "spec")
    path = Path(spec).expanduser()
    document = read_sweep_file(path, Limits.from_environment())
    protect(path, "the sweep file")
    if document.table:
        protect(document.table, "the table of points")
    return document


def _index_as_columns(table: Any, spec: Mapping[str, Any]) -> object:
    """A DataFrame with the parameters in its index as columns. Anything else stays as it is."""
    if not (hasattr(table, "columns") and hasattr(table, "reset_index")):
        return table
    parameters = model_parameters({key: spec[key] for key in spec if isinstance(key, str)})
    known = ["seed", *(each.name for each in parameters or ())]
    if repeated := list(table.columns[table.columns.duplicated()]):
        raise InputError(f"repeated column {repeated[0]!r}", "points")
    # `to_csv` saves a row counter, which `read_csv` gives this name.
    is_counted = "Unnamed: 0" in table and table["Unnamed: 0"].tolist() == table.index.tolist()
    table = table.drop(columns=["Unnamed: 0"] * is_counted)
    for level, name in enumerate(table.index.names):
        if name is None:
            continue
        values = table.index.get_level_values(level)
        if name in table.columns:
            if table[name].tolist() != values.tolist():
                raise InputError(f"the index and a column give {name} different values", "points")
        elif parameters is None or matches(str(name), known):
            table[name] = values
        else:
            problem = f"the index {name!r} of `points` is no parameter of the model, and is ignored"
            warnings.warn(problem, stacklevel=4)
    return table


def protect_table(path: Path, sweep: Sweep) -> None:
    """Keep the file from being replaced, if it is a table of this stored sweep's parameters.

    A sweep keeps its points but not their file's name, so a later command can only go by content.
    """
    listed = {name for row in sweep.spec.get("points") or () for name in row}
    if not (listed and path.suffix.lower() == ".csv" and path.is_file()):
        return
    # A value on the command line can move a column to `params`, `sweep` or `seed`.
    names = {*listed, *sweep.spec["params"], *sweep.spec["sweep"], "seed"}
    with suppress(InputError, OSError), warnings.catch_warnings(action="ignore"):
        with path.open("rb") as file:
            # An export may be replaced, and may be too large to read whole.
            if b"_stderr," in file.readline():
                return
        limits = Limits.from_environment()
        table = read_table(path.read_bytes(), name=path.name, limits=limits, parameters=None)
        if all(matches(column, names) for column in table.rows[0]):
            protect(path, "the table of points")


def check_spec(document: Json) -> SweepSpec:
    """Validate against the models installed here, without a service or a database."""
    return parse_spec(document, Limits.from_environment())


def encode(body: object) -> bytes:
    """JSON, also of arrays, ranges, DataFrames and fractions.

    >>> import fractions, numpy
    >>> encode({"N": numpy.arange(2), "L": range(3, 5), "l_p": fractions.Fraction(4, 3)})
    b'{"N":[0,1],"L":[3,4],"l_p":"4/3"}'
    """
    try:
        return json.dumps(body, default=_simplify, separators=(",", ":")).encode()
    except (TypeError, ValueError, RecursionError) as error:
        problem = f"must hold only names, numbers, lists and dicts: {error}"
        raise InputError(problem, "spec") from None


def _simplify(value: Any) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    if hasattr(value, "columns") and hasattr(value, "to_dict"):
        return value.to_dict("records")
    # As text, anything else reaches the validation, which names the field it sits in.
    return value.tolist() if hasattr(value, "tolist") else str(value)


class OwnCode:
    """A client's plug-ins. `loaded` holds their code as it was at the last `read`."""

    def __init__(self, given: plugins.Plugins | LoadedPlugins | None) -> None:
        self._given = given if isinstance(given, LoadedPlugins) else plugins.listed(given)
        self.loaded = LoadedPlugins()

    def read(self) -> bool:
        """Read the plug-ins as they are now, and say whether they have changed."""
        before, self.loaded = self.loaded, plugins.load(self._given)
        return self.loaded.origins != before.origins

    def take_model(self, spec: Spec) -> Spec:
        """If the spec's model is a class or an instance, add it to the plug-ins and name it."""
        if not isinstance(spec, Mapping) or not plugins.is_own_model(model := spec.get("model")):
            return spec
        assert not isinstance(self._given, LoadedPlugins)
        name = plugins.name_of(model)
        # A cell that is run again defines another class of the same name.
        others = [
            each
            for each in self._given
            if not (plugins.is_own_model(each) and plugins.name_of(each) == name)
        ]
        # Load before storing: a refused class would otherwise break every later call.
        plugins.load([*others, model])
        self._given = [*others, model]
        return {**spec, "model": name}

    def require_served(self, catalogue: Json) -> None:
        """Refuse a running service that lacks exactly this code, since code is never uploaded."""
        served = {each["sha256"] for each in catalogue.get("sources", ())}
        for name, thing in (*self.loaded.models.items(), *self.loaded.observables.items()):
            if (source := origin_of(thing)) and source.sha256 not in served:
                is_file = source.name.endswith(".py")
                file = source.name if is_file else "FILE.py"
                advice = "" if is_file else ", with the class in that file, and give the name only"
                raise InputError(
                    f"the running service does not have this code of {name!r}, and code is never "
                    f"uploaded. Start it with `chemosweep serve --plugin {file}`{advice}",
                    "plugin",
                )
