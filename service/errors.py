"""What can go wrong in the service, apart from bad input."""

from simcore import InputError


class ServiceProblem(RuntimeError):
    """A problem whose message is fit to show to a user."""


class NotFound(ServiceProblem):
    """No such sweep or point."""


class Conflict(ServiceProblem):
    """The request does not fit the state of what it names."""


class Unavailable(ServiceProblem):
    """An outage, as of a database that is down, full or locked. The same request may work later."""


class Rejected(ServiceProblem):
    """The database will never store these values, though it may store others."""


class Fatal(ServiceProblem):
    """A fault that trying again cannot heal. It ends the scheduler, and clients stop waiting."""


class CallFailed(Exception):
    """Why a call in a child process failed. `refusal` is the `InputError`, if it raised one."""

    def __init__(self, cause: str, refusal: InputError | None = None) -> None:
        super().__init__(cause)
        self.refusal = refusal


class TookTooLong(CallFailed):
    """The function outlasted its time limit, or the caller's interest."""
