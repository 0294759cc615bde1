"""What can go wrong in the service, apart from bad input."""


class ServiceError(RuntimeError):
    """A problem whose message is fit to show to a user."""


class NotFound(ServiceError):
    """No such sweep or point."""


class Conflict(ServiceError):
    """The request does not fit the state of what it names."""


class Unavailable(ServiceError):
    """The database is down, full or locked. The same request may work later."""
