"""The typed client of the service, and the service it embeds when given no URL."""

from simcore.errors import brief_traceback


class ServiceError(RuntimeError):
    """The service could not be started or reached, or refused a well-formed request.

    `status` is the HTTP status, or None if there was no reply.
    """

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status

    def _render_traceback_(self) -> list[str]:
        return brief_traceback(self)
