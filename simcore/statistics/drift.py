"""Whether the MFPT changes between the two halves of the window."""

from simcore.statistics.jackknife import ALL, FEW_CHUNKS, standard_error
from simcore.statistics.pooling import Pooled

_LARGE_DRIFT = 0.1


def clear_drift(run: Pooled) -> float | None:
    """The relative change within the window, if it is no accident and exceeds the MFPT's error."""
    if run.chunks < FEW_CHUNKS:
        return None
    # A control moves both halves alike, so fitting it here would only add false alarms.
    drift, mfpt = run.uncontrolled("drift"), run["mean"]
    size = abs(drift[ALL])
    # These margins follow Student's t for one false alarm in a thousand. A large drift, as when
    # bands form, is itself erratic and too grave to miss, so there it is one in a hundred.
    margin = 2.5 + 8 / run.chunks if size > _LARGE_DRIFT * mfpt[ALL] else 3.5 + 16 / run.chunks
    rounding = 1e-9 * mfpt[ALL]
    is_clear = size > max(margin * standard_error(drift), standard_error(mfpt) + rounding)
    return float(drift[ALL] / mfpt[ALL]) if is_clear else None


def percent(change: float) -> str:
    """
    >>> percent(0.00456), percent(-1.1)
    ('+0.46%', '-110%')
    """
    return f"{100 * change:+.2g}%" if abs(change) < 0.1 else f"{change:+.0%}"
