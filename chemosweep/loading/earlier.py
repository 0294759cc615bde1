"""What exports did not say before results told of rounded values and repeated points."""

from contextlib import suppress

from chemosweep.errors import InputError
from simcore import Model
from simcore.models.registry import get_model
from simcore.sampling.series import identity
from sweepspec.reply_base import Json
from sweepspec.spec import SweepSpec


def brought_up_to_date(page: Json) -> Json:
    """As the service would show the same sweep today."""
    sweep = page["sweep"]
    if "rounded" in sweep:
        return page
    spec = SweepSpec.from_json({"stop": {}} | sweep["spec"])
    first: dict[object, int] = {}
    for point in page["points"]:
        with suppress(InputError, KeyError):
            _add_what_ran(get_model(spec.model), spec, point)
        if point["chunks"]:
            same = frozenset(identity(spec.model, point["params"]).items())
            original = first.setdefault(same, point["index"])
            point["same_as"] = None if original == point["index"] else original
    return page | {"sweep": sweep | {"rounded": spec.rounded}}


def _add_what_ran(model: Model, spec: SweepSpec, point: Json) -> None:
    params, point["ran"] = point["params"], {}
    for parameter in model.parameters:
        if parameter.added_later and parameter.default is not None:
            params.setdefault(parameter.name, parameter.check(parameter.default))
    for each in model.roundings(spec.given(point["index"]), params):
        params.pop(each.name, None)
        point["ran"] |= {each.name: each.ran, each.whole_name: each.whole}
        if each.warning:
            point["warnings"].insert(0, each.warning)
