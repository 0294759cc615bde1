"""`Client`: one typed method for each route of the service."""

import os
import re
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, nullcontext
from itertools import islice
from typing import Any, Self

from chemosweep.client.embedded import EmbeddedService
from chemosweep.client.records import (
    Event,
    Json,
    ModelInfo,
    Optima,
    PointResult,
    Preview,
    Survival,
    Sweep,
)
from chemosweep.client.results import Results, check_table_file
from chemosweep.client.specs import Spec, reading
from chemosweep.client.transport import Transport
from chemosweep.errors import InputError
from chemosweep.files import FilePath, write_atomically
from chemosweep.progress import show_progress
from simcore import Parameter

POINTS_PER_PAGE = 5000
SWEEPS_PER_PAGE = 200
_WORKERS = Parameter(name="workers", description="Chunks at once", integer=True, minimum=1)
SweepRef = Sweep | str


def service_url(url: str | None, db: str | None = None) -> str | None:
    """The service to use, if any. Naming a database outranks CHEMOSWEEP_URL."""
    if url and db:
        raise InputError("cannot be given with a URL: a running service has its own", "db")
    return url or (None if db else os.environ.get("CHEMOSWEEP_URL") or None)


class Client:
    """Talks to the service at `url`, or with no URL embeds one until it is closed.

    Options that are left out come from CHEMOSWEEP_URL, _TOKEN, _DB and _RAY. An embedded service
    works on the sweeps that this client submits, resumes, refines or follows; with
    `compute=False` it only stores and reads. A sweep is named by a `Sweep`, its id, or a prefix
    of its id that no other has.
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        db: str | None = None,
        ray: str | None = None,
        workers: int | None = None,
        compute: bool = True,
    ) -> None:
        self._compute = compute
        self._known_ids: set[str] = set()
        self._service: EmbeddedService | None = None
        if url := service_url(url, db):
            self._http = Transport(url, token or os.environ.get("CHEMOSWEEP_TOKEN"))
        else:
            workers = None if workers is None else int(_WORKERS.check(workers))
            self._service = service = EmbeddedService({"db": db, "ray": ray, "workers": workers})
            self._http = Transport(service.url, service.token, embedded=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return (
            f"<chemosweep.Client of {'an embedded service' if self._service else self._http.url}>"
        )

    def close(self) -> None:
        """End the embedded service, if there is one. Its unfinished sweeps can be resumed."""
        self._http.close()
        if self._service:
            self._service.close()

    def submit(self, spec: Spec, *, idempotency_key: str | None = None) -> Sweep:
        """Store a sweep, given as a dict or a file. The same key again gives the same sweep."""
        key = idempotency_key or uuid.uuid4().hex
        if not re.fullmatch(r"[!-~]+", key):
            raise InputError(f"must be ASCII without spaces, got {key!r}", "idempotency_key")
        headers = {"Idempotency-Key": key}
        with reading(spec) as document:
            reply = self._http.json(
                "POST", "/v1/sweeps", body=document, headers=headers, holding="id"
            )
        return self._attend(Sweep.from_json(reply))

    def preview(self, spec: Spec, *, limit: int | None = None) -> Preview:
        """Validate a sweep and give its first `limit` points and its cost. Nothing is stored."""
        with reading(spec) as document:
            reply = self._http.json(
                "POST", "/v1/sweeps/preview", body=document, query={"limit": limit}
            )
        return Preview.from_json(reply)

    def sweeps(self, *, limit: int | None = None) -> list[Sweep]:
        """The stored sweeps, newest first."""
        pages = self._pages("/v1/sweeps", limit=min(limit or SWEEPS_PER_PAGE, SWEEPS_PER_PAGE))
        listed = (sweep for page in pages for sweep in page["sweeps"])
        return [Sweep.from_json(sweep) for sweep in islice(listed, limit)]

    def sweep(self, sweep: SweepRef) -> Sweep:
        """The sweep's present state and progress."""
        return Sweep.from_json(self._http.json("GET", self._path(sweep)))

    def results(self, sweep: SweepRef) -> Results:
        """Every point's estimates so far."""
        pages = list(self._pages(self._path(sweep, "results"), limit=POINTS_PER_PAGE))
        # The first page's state: "done" must never head points that were read earlier.
        points = (PointResult.from_json(point) for page in pages for point in page["points"])
        return Results(sweep=Sweep.from_json(pages[0]["sweep"]), points=tuple(points))

    def download(self, sweep: SweepRef, path: FilePath) -> None:
        """Save the results as the service exports them, which needs no extra on this side."""
        target, format = check_table_file(path, exported_here=False)
        reply = self._http.request("GET", self._path(sweep, "results"), query={"format": format})
        write_atomically(target, [reply.content])

    def point(self, sweep: SweepRef, index: int) -> PointResult:
        return PointResult.from_json(self._http.json("GET", self._path(sweep, "points", index)))

    def survival(self, sweep: SweepRef, index: int) -> Survival:
        """One point's survival curve, with its errors and fit."""
        path = self._path(sweep, "points", index, "survival")
        return Survival.from_json(self._http.json("GET", path))

    def snapshot(self, sweep: SweepRef, index: int) -> Json:
        """The field and searchers of one run at this point, as the web page gets them."""
        return self._http.json("GET", self._path(sweep, "points", index, "snapshot"))

    def series(self, sweep: SweepRef, observable: str = "mfpt") -> Json:
        """One observable as columns: a light way to read a very large sweep."""
        return self._http.json("GET", self._path(sweep, "series"), query={"observable": observable})

    def optimum(
        self,
        sweep: SweepRef,
        observable: str | None = None,
        *,
        by: str | Sequence[str] | None = None,
        maximize: bool | None = None,
    ) -> Optima:
        """The best point for each value of the axes in `by`; with `by=()`, of all points.

        The defaults follow the sweep's goal.
        """
        axes = by if by is None or isinstance(by, str) else ",".join(by)
        query = {"observable": observable, "by": axes, "maximize": maximize}
        return Optima.from_json(self._http.json("GET", self._path(sweep, "optimum"), query=query))

    def events(
        self, sweep: SweepRef, *, after: int | None = None, timeout: float | None = None
    ) -> Iterator[Event]:
        """Changes since the revision `after`, until the sweep ends. Lost connections resume."""
        current = self._attend(self.sweep(sweep))
        stream = self._http.events(self._path(current, "events"), after=after, timeout=timeout)
        with closing(stream):
            for kind, data in stream:
                if kind == "point":
                    yield Event(sweep=current, point=PointResult.from_json(data))
                elif kind == "sweep":
                    current = current.updated(data)
                    yield Event(sweep=current, point=None)
                    if current.ended:
                        return

    def wait(
        self, sweep: SweepRef, *, timeout: float | None = None, progress: bool = False
    ) -> Sweep:
        """Block until the sweep is done, failed or cancelled; TimeoutError after `timeout` s."""
        current = self.sweep(sweep)
        if current.ended:
            return current
        with show_progress(current) if progress else nullcontext() as display:
            for event in self.events(current, after=current.revision, timeout=timeout):
                current = event.sweep
                if display:
                    display.update(event)
        return current

    def refine(
        self, sweep: SweepRef, *, stop: Mapping[str, Any] | None = None, priority: int | None = None
    ) -> Sweep:
        """Set a new stop rule or priority. A finished sweep goes on from the chunks it has."""
        changes = {"stop": stop, "priority": priority}
        body = {name: value for name, value in changes.items() if value is not None}
        return self._attend(Sweep.from_json(self._http.json("PATCH", self._path(sweep), body=body)))

    def pause(self, sweep: SweepRef) -> Sweep:
        return self._change(sweep, "pause")

    def resume(self, sweep: SweepRef) -> Sweep:
        """Go on with a sweep, and retry its failed points."""
        return self._attend(self._change(sweep, "resume"))

    def cancel(self, sweep: SweepRef) -> Sweep:
        return self._change(sweep, "cancel")

    def delete(self, sweep: SweepRef) -> None:
        self._http.request("DELETE", self._path(sweep), repeatable=False)

    def models(self) -> dict[str, ModelInfo]:
        listed = self._http.json("GET", "/v1/models", holding="models")["models"]
        return {model["name"]: ModelInfo.from_json(model) for model in listed}

    def schema(self) -> Json:
        """The JSON Schema of a sweep file."""
        return self._http.json("GET", "/v1/schema")

    def cluster(self) -> Json:
        """The scheduler, nodes, actors and throughput."""
        return self._http.json("GET", "/v1/cluster")

    def health(self) -> Json:
        return self._http.json("GET", "/healthz")

    def metrics(self) -> str:
        """The Prometheus metrics, as text."""
        return self._http.request("GET", "/metrics").text

    def _attend(self, sweep: Sweep) -> Sweep:
        if self._service and self._compute and not sweep.ended:
            self._service.attend(sweep.id)
        return sweep

    def _change(self, sweep: SweepRef, action: str) -> Sweep:
        return Sweep.from_json(self._http.json("POST", self._path(sweep, action), repeatable=False))

    def _pages(self, path: str, **query: object) -> Iterator[Json]:
        while True:
            yield (page := self._http.json("GET", path, query=query, holding="next"))
            if page["next"] is None:
                return
            query["after"] = page["next"]

    def _path(self, sweep: SweepRef, *parts: object) -> str:
        sweep_id = sweep.id if isinstance(sweep, Sweep) else self._complete(sweep)
        return "/".join(map(str, ("/v1/sweeps", sweep_id, *parts)))

    def _complete(self, prefix: str) -> str:
        if not isinstance(prefix, str) or not re.fullmatch(r"[\w-]+", prefix, re.ASCII):
            raise InputError(f"must be a sweep's id or its first characters, got {prefix!r}", "id")
        if prefix in self._known_ids:
            return prefix
        try:
            matches = [self._http.json("GET", f"/v1/sweeps/{prefix}", holding="id")["id"]]
        except InputError:
            matches = [sweep.id for sweep in self.sweeps() if sweep.id.startswith(prefix)]
        if not matches:
            raise InputError(f"no sweep's id starts with {prefix!r}; see `chemosweep list`", "id")
        if len(matches) > 1:
            raise InputError(f"{prefix!r} could be any of {', '.join(matches[:8])}", "id")
        self._known_ids.add(matches[0])
        return str(matches[0])
