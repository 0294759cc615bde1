"""The observables' names and meanings, and which of them a model offers."""

from collections.abc import Iterable
from dataclasses import dataclass

from simcore.errors import InputError, quote, unknown
from simcore.memory import MemoryScales
from simcore.model import Model


@dataclass(frozen=True)
class Observable:
    """`symbol` is LaTeX without dollar signs; `unit` is "time", "length" or empty."""

    name: str
    description: str
    symbol: str
    unit: str = ""


_ALWAYS = (
    Observable("mfpt", "Mean first-passage time", r"\bar{T}", "time"),
    Observable("search_cost", "MFPT times density", r"\bar{T}\varphi", "time"),
    Observable("l_p_eff", "Effective persistence length", r"l_p^\mathrm{eff}", "length"),
    Observable("xi", "Stretching exponent of the survival curve", r"\xi"),
    Observable("censored", "Share of searches cut off unfinished", r"S(t_\mathrm{cap})"),
)
_EXTRA = (
    Observable("order", "Spatial order of the Voronoi areas", r"\eta_\mathcal{A}"),
    Observable(
        "mfpt_independent", "MFPT of independent searchers", r"\bar{T}^\mathrm{ind}", "time"
    ),
    Observable("speedup", "Gain over independent searchers", r"\gamma"),
    Observable("mfpt_split", "MFPT with the box split", r"\bar{T}^\mathrm{split}", "time"),
    Observable("crossing_reduction", "Share of path crossings avoided", r"\chi"),
    Observable("polarization", "Length of the mean heading", "P"),
)
_FIELD = (
    Observable("lambda_decay", "Chemical decay length", r"\lambda_\mathrm{decay}", "length"),
    Observable("lambda_adv", "Advective length", r"\lambda_\mathrm{adv}", "length"),
    Observable("memory_number", "Far below 1 at strong memory", r"2\sqrt{D_c\alpha_c}/v_0"),
)
OBSERVABLES = {observable.name: observable for observable in (*_ALWAYS, *_EXTRA, *_FIELD)}


def has_field(model: Model) -> bool:
    """Whether the model has a chemical field, and so memory scales."""
    return {"D_c", "alpha_c"} <= {parameter.name for parameter in model.parameters}


def resolve_measure(model: Model, names: Iterable[str]) -> tuple[str, ...]:
    """The extra observables that `names` ask for, in one order however they were written."""
    wanted = set()
    free_of_charge = reported(model, ())
    for name in [names] if isinstance(names, str) else names:
        if not isinstance(name, str) or name not in OBSERVABLES:
            raise unknown("observable", name, (*free_of_charge, *model.measures), field="measure")
        if name not in model.measures and name not in free_of_charge:
            offered = ", ".join(model.measures) or "no extra observable"
            problem = f"{quote(name)} has no meaning for {model.name}, which offers {offered}"
            raise InputError(problem, "measure")
        wanted.add(name)
    # Each is free once the other is measured, and one identity lets sweeps share chunks.
    if wanted & {"speedup", "mfpt_independent"}:
        wanted |= {"speedup", "mfpt_independent"}
    return tuple(extra.name for extra in _EXTRA if extra.name in wanted)


def reported(model: Model, measure: Iterable[str]) -> tuple[str, ...]:
    """The names in a point's estimates, given its resolved `measure`."""
    scales = MemoryScales._fields if has_field(model) else ()
    return (*(observable.name for observable in _ALWAYS), *measure, *scales)
