"""What the API asks a model about points that no scheduler has opened.

A user's model answers in a child process. The API itself repeats only calls that have returned in
one, here or for the scheduler. A child loads this file, so it imports no server and no SQL.
"""

from collections.abc import Callable, Iterable
from functools import partial
from threading import Event
from typing import Any, NamedTuple, TypeVar

from service.children import CHILDREN
from service.errors import CallFailed, TookTooLong, Unavailable
from simcore import InputError
from simcore.interface.parameters import Rounding
from simcore.models.registry import get_model
from simcore.plugins import any_present
from simcore.usercode.loaded import active, origin_of
from sweepspec.replies import Preview
from sweepspec.spec import Limits, SweepSpec, parse_spec, preview
from sweepspec.spec.files.text import Document, with_line

Result = TypeVar("Result")

# For checking a whole sweep, and for resolving one page of its points.
CHECK_SECONDS, PAGE_SECONDS = 120.0, 10.0


class PlannedPoint(NamedTuple):
    """The resolved parameters or, if the model fails on them, those that were given."""

    params: dict[str, Any]
    roundings: list[Rounding]


def checked_spec(document: object, limits: Limits, stopping: Event) -> SweepSpec:
    plain = dict(document) if isinstance(document, Document) else document
    try:
        return _checking(partial(_parse, plain, limits), stopping)
    except InputError as error:
        raise with_line(error, document) from None


def checked_preview(spec: SweepSpec, limit: int, stopping: Event) -> Preview:
    return _checking(partial(preview, spec, limit=limit), stopping)


def planned_points(spec: SweepSpec, indices: Iterable[int]) -> list[PlannedPoint]:
    indices = list(indices)
    if not (indices and origin_of(get_model(spec.model))):
        return [_planned(spec, index) for index in indices]
    try:
        each_alone = partial(_each_planned, [spec.only(index) for index in indices])
        return CHILDREN.call(each_alone, active().packed, PAGE_SECONDS)
    except CallFailed:
        return [PlannedPoint(spec.given(index), []) for index in indices]


def _checking(check: Callable[[], Result], stopping: Event) -> Result:
    if not any_present():
        return check()
    try:
        return CHILDREN.call(check, active().packed, CHECK_SECONDS, stopping.is_set)
    except TookTooLong as failure:
        if stopping.is_set():
            raise Unavailable("the service stopped while it was checking the sweep") from None
        problem = f"checking the sweep is {failure}; look for an endless loop in the plug-in"
        raise InputError(problem, "plugin") from None
    except CallFailed as failure:
        raise failure.refusal or InputError(
            f"checking the sweep failed: {failure}", "plugin"
        ) from None


def _parse(document: object, limits: Limits) -> SweepSpec:
    spec = parse_spec(document, limits)
    # Storing and showing a sweep ask its model for this.
    _ = spec.rounded
    return spec


def _each_planned(specs: list[SweepSpec]) -> list[PlannedPoint]:
    return [_planned(spec, 0) for spec in specs]


def _planned(spec: SweepSpec, index: int) -> PlannedPoint:
    try:
        point = spec.point(index)
    except InputError:
        return PlannedPoint(spec.given(index), [])
    return PlannedPoint(
        point.params, point.installed_model().roundings(spec.given(index), point.params)
    )
