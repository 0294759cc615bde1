"""Tells the faults of a node that may heal from those that need the user."""

from workers.cluster.channel import Stopped

# One failed start may be bad luck, such as a port that somebody else took first.
_MOST_FAILED_STARTS = 3


class LastingFault(RuntimeError):
    """Starting the node again will not help."""


class FailedStarts:
    """Counts the starts in a row that failed for a reason on this machine.

    >>> starts = FailedStarts()
    >>> [starts.is_lasting(Stopped("no ray")) for _ in range(3)]
    [False, False, True]
    >>> starts.is_lasting(Stopped("no head answers", may_be_remote=True))
    False
    """

    def __init__(self) -> None:
        self._count = 0

    def succeeded(self) -> None:
        # The end of this very node is not a failed start.
        self._count = -1

    def is_lasting(self, stopped: Stopped) -> bool:
        self._count = 0 if stopped.may_be_remote else self._count + 1
        return stopped.needs_user or self._count >= _MOST_FAILED_STARTS
