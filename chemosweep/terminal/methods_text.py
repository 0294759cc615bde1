"""What a methods section needs, as plain text."""

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

from chemosweep.terminal.text import counted, plain
from simcore.interface.parameters import NEST, OWN, OWN_START, START, STEADY, UNIFORM
from simcore.sampling.lengths import LENGTH_NAMES, SET_ASIDE_TEXT, WEIGHTS_TEXT
from sweepspec.replies import Methods, Spread, Sweep, Value, is_on_lattice
from sweepspec.spec.axes import is_range

CITATION = (
    'A. Wysocki, H. Meyer and H. Rieger, "Collective chemotactic search", arXiv:2409.04262v2.'
)
_UPDATES = {
    "sequential": "walkers jump in turn, in a fixed order, and each deposits as it lands",
    "parallel": "all walkers read the same field and jump at once",
}
_STARTS = {
    STEADY: "searches begin at every time of a window after the warm-up",
    UNIFORM: "searches begin at t = 0, from independent uniform positions and an empty field",
    NEST: "searches begin at t = 0, with an empty field and all searchers at the origin",
    OWN: "searches begin at t = 0, from the state that the model prepares",
}
_WIDTH, _INDENT = 80, 12
_MOST_ROWS = 40


def methods_report(methods: Methods) -> str:
    sweep, code = methods.sweep, methods.sweep.sources
    name = f' "{sweep.name}"' if sweep.name else ""
    sections = {
        "Sweep": [f"{sweep.id}{name}, {sweep.shown_state}, {_points(methods)}"],
        "Model": [f"{sweep.model}, version {sweep.model_version}"],
        "Own code": (f"{s.kind} {s.name} from {s.origin}, SHA-256 {s.sha256}" for s in code),
        "Swept": _swept(methods),
        "Derived": _derived(methods),
        "Parameters": _parameters(methods),
        "Update": _update(methods),
        "Start": _start(methods),
        "Measured": [", ".join([*sweep.observables, *sweep.curves])],
        "Chunks": _chunks(methods),
        "Warm-up": _warmups(methods),
        "Stop rule": _stop_rule(sweep.spec),
        "Errors": ["one standard error, by the jackknife over the chunks"],
        "Seed": [_spread(methods.seeds) if methods.points else str(sweep.spec["seed"])],
        "Software": (", ".join(f"{k} {v}" for k, v in each.items()) for each in methods.software),
        "Cite": [CITATION],
        "Caution": _cautions(methods),
    }
    lines = []
    for title, facts in sections.items():
        for place, fact in enumerate(facts):
            lines += textwrap.wrap(
                plain(fact),
                _WIDTH,
                initial_indent=f"{'' if place else title:<{_INDENT}}",
                subsequent_indent=" " * (_INDENT + 2),
                break_long_words=False,
                break_on_hyphens=False,
            )
    return "\n".join(lines)


def _exact(value: Value) -> str:
    """With the twelve digits that identify a point."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _spread(spread: Spread) -> str:
    if spread.count > len(spread.values):
        return f"{spread.count:,} values from {_ends(spread)}"
    return ", ".join(map(_exact, spread.values))


def _unordered(spread: Spread) -> str:
    """For a parameter that changes with others, so that its list must not be read as paired."""
    return "one of " * (spread.count > 1) + _spread(spread)


def _ends(spread: Spread) -> str:
    return " to ".join(dict.fromkeys(map(_exact, [spread.values[0], spread.values[-1]])))


def _points(methods: Methods) -> str:
    total = methods.sweep.progress.points
    distinct = f", {methods.points:,} of them distinct and with estimates"
    return counted(total, "point") + distinct * (methods.points < total)


def _swept(methods: Methods) -> Iterator[str]:
    sweep = methods.sweep
    for axis in sweep.axes:
        name, form = axis.name, sweep.spec["sweep"].get(axis.name)
        if axis.is_range:
            [(spacing, (first, last))] = form.items()
            yield f"{name} searched from {first} to {last}{' (logarithmic)' * (spacing == 'log')}"
        elif form is not None:
            typed = _spread(Spread.of(set(axis.values)))
            yield f"{name} = {typed}{' (logarithmic)' * ('log' in form and axis.log)}"
    yield from _listed_points(sweep)


def _listed_points(sweep: Sweep) -> Iterator[str]:
    """Row by row, since a reader would pair the values of columns."""
    if not (rows := sweep.spec.get("points")):
        return
    listed = f"{'each at ' * bool(sweep.spec['sweep'])}{counted(len(rows), 'listed point')}"
    if len(rows) <= _MOST_ROWS:
        yield f"{listed}:"
        for row in rows:
            yield ", ".join(f"{name}={_exact(value)}" for name, value in row.items()) or "no change"
        return
    yield f"{listed}, which `chemosweep results {sweep.id}` shows:"
    for axis in sweep.axes:
        if axis.name not in sweep.spec["sweep"]:
            yield f"{axis.name} is {_unordered(Spread.of(set(axis.values)))}"


def _derived(methods: Methods) -> Iterator[str]:
    for name, text in methods.sweep.derive.items():
        values = _ends(methods.params[name]) if name in methods.params else text
        yield f"{name} = {text}" + f", which gives {values}" * (values != text)


def _parameters(methods: Methods) -> Iterator[str]:
    """Those that are not swept or derived. Warm-up, update and start have own sections."""
    sweep, rows = methods.sweep, methods.sweep.spec.get("points") or [{}]
    axes = set(rows[0]).intersection(*rows).union(sweep.spec["sweep"], sweep.derive)
    known = {name: Spread.of([value]) for name, value in sweep.spec["params"].items()}
    known = {name: known[name] for name in known if name not in methods.params} | {**methods.params}
    rest = {name: each for name, each in known.items() if name not in axes}
    if methods.points:
        rest.pop("warmup", None)
    if any(_update(methods)):
        rest.pop("update", None)
    if any(_start(methods)):
        rest.pop("start", None)
    if fixed := [f"{name}={_spread(each)}" for name, each in rest.items() if each.count == 1]:
        yield ", ".join(fixed)
    for name, each in rest.items():
        if each.count > 1:
            yield f"{name} is {_unordered(each)}"
    for name, each in methods.ran.items():
        yield f"{name} ran as {_unordered(each)}, since {sweep.rounded[name]} is whole"


def _update(methods: Methods) -> Iterator[str]:
    words = methods.params["update"].values if "update" in methods.params else ()
    is_built_in = not any(each.kind == "model" for each in methods.sweep.sources)
    for word in words:
        yield f"{word}: {_UPDATES[word]}" if is_built_in and word in _UPDATES else _exact(word)


def _start(methods: Methods) -> Iterator[str]:
    """Nothing if `start` is a parameter of the user's own."""
    label, ours = methods.sweep.labels.get("start"), (START.description, OWN_START.description)
    if "start" not in methods.params or (label and label.description not in ours):
        return
    words = methods.params["start"].values
    on_lattice = is_on_lattice(methods.sweep)
    spread = "" if on_lattice else ", uniform within 2·√(N − 1) of it"
    yield from (f"{word}: {_STARTS[str(word)]}{spread * (word == NEST)}" for word in words)
    if set(words) != {STEADY}:
        yield "from t = 0, a chunk is a batch of independent runs, each until all targets are found"
        steady = "l_p_eff and shared_sites describe" if on_lattice else "l_p_eff describes"
        yield f"{steady} a steady state, which those runs lack"


def _chunks(methods: Methods) -> Iterator[str]:
    if not methods.points:
        yield "none so far"
        return
    lengths = methods.lengths
    kinds = ", ".join(
        f"{lengths[k].chunks:,} {LENGTH_NAMES[k]}" for k in LENGTH_NAMES if k in lengths
    )
    yield f"{_ends(methods.chunks)} a point, each an independent replica; in all {kinds}"
    if len(lengths) > 1 and "full" in lengths:
        yield WEIGHTS_TEXT
    if methods.set_aside:
        concerned = counted(methods.set_aside, "point")
        yield f"at {concerned}, {SET_ASIDE_TEXT}"


def _warmups(methods: Methods) -> Iterator[str]:
    if any(_start(methods)) and STEADY not in methods.params["start"].values:
        yield "none"
        return
    unit = {True: " steps", False: " rotational times", None: ""}[is_on_lattice(methods.sweep)]
    for length, kind in LENGTH_NAMES.items():
        warmup = methods.lengths[length].warmup if length in methods.lengths else None
        if warmup and warmup.count:
            yield f"{kind} chunks: {_ends(warmup)}{unit}"
    if methods.steady:
        yield f"none at {counted(methods.steady, 'point')}, whose starting state is the steady one"


def _stop_rule(spec: Mapping[str, Any]) -> Iterator[str]:
    stop, goal = spec["stop"], spec.get("goal")
    if "chunks" in stop:
        yield f"a fixed count of {counted(stop['chunks'], 'chunk')}"
    else:
        errors = [f"{100 * stop['rel_error']:.12g}% of mfpt"]
        errors += [f"{_exact(size)} in {name}" for name, size in stop.get("abs_error", {}).items()]
        bounds = f"{stop['min_chunks']:,} to {stop['max_chunks']:,} chunks"
        yield f"a standard error of at most {' and '.join(errors)}, within {bounds}"
    if goal:
        best = f"highest {goal['maximize']}" if "maximize" in goal else f"lowest {goal['minimize']}"
        groups = f" at each {' and '.join(goal['by'])}" if goal["by"] else ""
        if any(map(is_range, spec["sweep"].values())):
            yield (
                f"the {best}{groups} was sought with a Gaussian process (Matérn kernel) through"
                " trials of fewer chunks; a 95% interval spans the places that the fit"
                " cannot tell from the best; its value is from runs that had no part in the search"
            )
        else:
            yield f"a point stops early if it is clearly beaten for the {best}{groups}"


def _cautions(methods: Methods) -> Iterator[str]:
    sweep = methods.sweep
    if sweep.state != "done":
        done = f"{sweep.progress.done:,} of {counted(sweep.progress.points, 'point')}"
        yield f"the sweep is {sweep.shown_state}, with only {done} done"
        yield "the resolved parameters and the warm-ups are of the points with estimates so far"
    if methods.bounded:
        yield f"some values are only bounds, at {counted(methods.bounded, 'point')}"
    if methods.warned:
        yield f"`chemosweep results {sweep.id}` has warnings for {counted(methods.warned, 'point')}"
    if len(methods.software) > 1:
        yield f"the chunks come from {len(methods.software)} sets of versions"
    if methods.hashed_later:
        yield "some chunks may be older than the model's hash"
