"""Which parameters name a point, and which values then run."""

from typing import Any

from simcore.interface.digits import rounded
from simcore.interface.model import Model
from simcore.interface.parameters import Params


def naming_params(model: Model, params: Params) -> Params:
    """All parameters but those that were added later and are left at their default."""
    later = [(each.name, each.default) for each in model.parameters if each.added_later]
    return {name: value for name, value in params.items() if (name, value) not in later}


def canonical(model: Model, params: Params) -> dict[str, Any]:
    """The values that run in place of all that agree with them to 12 digits."""
    # A default such as l_p = 4/3 keeps all its digits.
    exact = {
        (each.name, rounded(each.default)): each.default
        for each in model.parameters
        if type(each.default) is float
    }
    return {
        name: exact.get((name, rounded(value)), rounded(value)) if type(value) is float else value
        for name, value in params.items()
    }
