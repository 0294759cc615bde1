"""`Client`: one typed method for each route of the service."""

import json
import os
import re
import uuid
import warnings
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, nullcontext, suppress
from functools import partial
from importlib import import_module
from itertools import chain, islice
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

from chemosweep.client import ServiceError
from chemosweep.client.embedded import EmbeddedService
from chemosweep.client.results import (
    MOST_POINTS_AROUND,
    Optima,
    Results,
    SnapshotDict,
    Sweeps,
    check_table_file,
)
from chemosweep.client.specs import OwnCode, Spec, protect_table, read_spec
from chemosweep.files.outputs import FilePath, write_atomically
from chemosweep.terminal.progress import MOST_LIVE_POINTS, show_progress
from chemosweep.terminal.reports import stop_rule
from chemosweep.terminal.streams import forgiving_stderr
from chemosweep.terminal.text import may_hold_password
from simcore import ChunkValues, InputError, Parameter
from simcore.errors import BriefInterrupt
from simcore.plugins import Plugins, using
from simcore.usercode.loaded import LoadedPlugins
from sweepspec.database_names import DEFAULT_DATABASE, database_file
from sweepspec.replies import (
    ChunksPage,
    Curve,
    Event,
    Methods,
    ModelInfo,
    PointResult,
    Preview,
    Survival,
    Sweep,
    is_on_lattice,
)
from sweepspec.reply_base import Json
from sweepspec.spec import with_line

POINTS_PER_PAGE = 5000
SWEEPS_PER_PAGE = 200
MOST_IDS_LISTED = 20
_WORKERS = Parameter(name="workers", description="Chunks at once", integer=True, minimum=1)
SweepRef = Sweep | str


def service_url(url: str | None, db: FilePath | None = None) -> str | None:
    """The service to use, if any. Naming a database outranks CHEMOSWEEP_URL."""
    if url and db:
        raise InputError("cannot be given with a URL: a running service has its own", "db")
    return url or (None if db else os.environ.get("CHEMOSWEEP_URL") or None)


def warn_if_refined(sweep: Sweep, requested_stop: Json) -> None:
    if sweep.spec["stop"] != requested_stop:
        warnings.warn(
            f"sweep {sweep.id} was refined, so its results follow the stop rule "
            f"({stop_rule(sweep.spec['stop'])}) and not ({stop_rule(requested_stop)}); "
            "`refine` can change it back",
            stacklevel=3,
        )


class Client:
    """Talks to a running service, or embeds one until `close` or the end of its `with` block.

    - `url`, `token`: a running service and its token. Without a URL, one is embedded.
    - `db`: the embedded service's database, as a path or URL; `chemosweep.db` by default.
    - `ray`: the address of a Ray cluster for it to compute on, instead of this machine.
    - `workers`: the most chunks that it runs at once; one for each CPU by default.
    - `compute`: whether it works on the sweeps that this client submits, resumes, refines or
      follows. Otherwise it only stores and reads.
    - `expect_work`: whether a sweep follows at once. If the database is new, Ray then starts
      while the service does.
    - `plugins`: Python files, classes or instances with models and observables of your own. A
      spec's `model` may be a class or an instance too. If the code has changed by the next
      `submit`, an embedded service starts afresh. A running one must have the same code already.
    - `create`: whether to make the database if there is none. Otherwise that is an `InputError`.

    Options that are left out come from CHEMOSWEEP_URL, CHEMOSWEEP_TOKEN and so on. A method's
    `sweep` is a `Sweep`, its id, or a name or a start of an id that no other sweep has. A
    point's `index` counts from 0.

    ```python
    import chemosweep

    with chemosweep.Client(db="sqlite:///later.db", compute=False) as client:
        sweep = client.submit({"model": "lattice", "sweep": {"beta": [0, 10]}})
        assert client.pause(sweep).state == "paused"
    ```
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        db: FilePath | None = None,
        ray: str | None = None,
        workers: int | None = None,
        compute: bool = True,
        expect_work: bool = False,
        plugins: Plugins | LoadedPlugins = (),
        create: bool = True,
    ) -> None:
        self._compute = compute
        self._known_ids: set[str] = set()
        self._pause_on_close: set[str] = set()
        self._service: EmbeddedService | None = None
        # The sweeps that the embedded service works on. A restarted service is told them again.
        self._attended: set[str] = set()
        self._code = OwnCode(plugins)
        has_code = self._code.read()
        if url := service_url(url, db):
            self._address: Json = {"url": url, "token": token or os.environ.get("CHEMOSWEEP_TOKEN")}
            self._connect(**self._address)
            self._arguments = repr(self._http.url) + ", token=..." * bool(token)
            if has_code:
                self._code.require_served(self._http.json("GET", "/v1/models"))
        else:
            workers = None if workers is None else int(_WORKERS.check(workers))
            self._settings = {"db": db, "ray": ray, "workers": workers}
            self._settings |= {"expect_work": expect_work, "create": create}
            shown = "..." if may_hold_password(str(db)) else repr(str(db))
            self._arguments = f"db={shown}" if db else ""
            self._embed()
            named = str(db or os.environ.get("CHEMOSWEEP_DB") or DEFAULT_DATABASE)
            self._address = {"db": file.absolute() if (file := database_file(named)) else named}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        service = "an embedded service" if self._service else self._http.url
        return f"<chemosweep.Client of {service}>"

    def close(self) -> None:
        """End the embedded service, if there is one. Its unfinished sweeps can be resumed."""
        try:
            while self._service and self._pause_on_close:
                path = f"/v1/sweeps/{self._pause_on_close.pop()}/pause"
                query = {"interrupted": True, "brief": True}
                with suppress(InputError, ServiceError):
                    self._http.request("POST", path, query=query, repeatable=False)
        finally:
            self._http.close()
            if self._service:
                self._service.close()

    def submit(
        self, spec: Spec, *, idempotency_key: str | None = None, reuse: bool = False
    ) -> Sweep:
        """Store a sweep, given as a dict or a file's path, and return at once.

        - `idempotency_key`: the same key again gives the same sweep, and stores no second one.
        - `reuse`: whether to act as `run` does. A sweep that was made from the same spec then
          goes on instead, and closing an embedded service pauses it.
        """
        key = idempotency_key or uuid.uuid4().hex
        if not re.fullmatch(r"[!-~]+", key):
            raise InputError(f"must be ASCII without spaces, got {key!r}", "idempotency_key")
        headers = {"Idempotency-Key": key}
        with self._reading(spec) as document:
            response = self._http.request(
                "POST", "/v1/sweeps", body=document, headers=headers, query={"reuse": reuse or None}
            )
        sweep = Sweep.from_json(self._http.decode(response, needs="id"))
        if requested := response.headers.get("Requested-Stop"):
            warn_if_refined(sweep, json.loads(requested))
        if reuse and self._compute and not sweep.ended:
            self._pause_on_close.add(sweep.id)
        return self._attend(sweep)

    def preview(self, spec: Spec, *, limit: int | None = None) -> Preview:
        """Validate a sweep and give its first `limit` points and its cost. Nothing is stored."""
        with self._reading(spec) as document:
            reply = self._http.json(
                "POST", "/v1/sweeps/preview", body=document, query={"limit": limit}
            )
        return Preview.from_json(reply)

    def sweeps(self, *, limit: int | None = None, brief: bool = False) -> list[Sweep]:
        """The stored sweeps, newest first: all, or at most `limit`.

        With `brief`, their `spec` and `axes` stay empty, which is quicker where they are large.
        """
        size = min(limit or SWEEPS_PER_PAGE, SWEEPS_PER_PAGE)
        pages = self._pages("/v1/sweeps", limit=size, brief=brief or None)
        listed = (sweep for page in pages for sweep in page["sweeps"])
        return Sweeps(map(Sweep.from_json, islice(listed, limit)))

    def sweep(self, sweep: SweepRef) -> Sweep:
        """The sweep's present state and progress."""
        return Sweep.from_json(self._http.json("GET", self._path(sweep)))

    def results(self, sweep: SweepRef, *, curves: bool | None = None) -> Results:
        """Every point's estimates so far.

        `curves` says whether to fetch all curves or none. By default they all come, except for
        the survival curves of a sweep with over 2,000 points.
        """
        wanted = "usual" if curves is None else "all" if curves else "none"
        path = self._path(sweep, "results")
        pages = self._pages(path, later={"brief": True}, limit=POINTS_PER_PAGE, curves=wanted)
        # The sweep may end between pages, so only the first page's state holds for all points.
        first = next(pages)
        points = (point for page in chain([first], pages) for point in page["points"])
        whole = Sweep.from_json(first["sweep"])
        # A search may also have chosen more points meanwhile.
        kept = islice(points, whole.progress.points)
        results = Results(sweep=whole, points=tuple(map(PointResult.from_json, kept)))
        vars(results)["_new_client"] = partial(
            Client, **self._address, compute=False, create=False, plugins=self._code.loaded
        )
        return results

    def download(self, sweep: SweepRef, path: FilePath) -> None:
        """Save the results to `path`, a .json, .csv, .parquet or .nc file.

        The service makes the file, so no extra is needed on this side.
        """
        if (file := Path(path).expanduser()).exists():
            protect_table(file, self.sweep(sweep))
        target, format = check_table_file(path, exported_here=False)
        reply = self._http.request("GET", self._path(sweep, "results"), query={"format": format})
        write_atomically(target, [reply.content])

    def point(self, sweep: SweepRef, index: int) -> PointResult:
        """One point's estimates so far."""
        return PointResult.from_json(self._http.json("GET", self._path(sweep, "points", index)))

    def curve(self, sweep: SweepRef, index: int, name: str) -> Curve:
        """One point's curve: "survival", or one under `measure`, such as "msd"."""
        if not isinstance(name, str) or not re.fullmatch(r"[\w -]+", name):
            raise InputError(f"must be a curve's name, such as 'survival', got {name!r}", "name")
        path = self._path(sweep, "points", index, "curves", name)
        return Curve.from_json(self._http.json("GET", path))

    def survival(self, sweep: SweepRef, index: int) -> Survival:
        """One point's survival curve, with its errors and fit."""
        path = self._path(sweep, "points", index, "survival")
        return Survival.from_json(self._http.json("GET", path))

    def chunk_values(self, sweep: SweepRef, index: int) -> ChunkValues:
        """Each chunk's own value of each observable, for the chunks behind a point's estimates.

        The service computes them now, and needs the sweep's plug-ins for that.
        """
        pages: list[ChunksPage] = []
        for reply in self._pages(self._path(sweep, "points", index, "chunks")):
            pages.append(page := ChunksPage.from_json(reply))
            if (page.chunks, page.estimates) != (pages[0].chunks, pages[0].estimates):
                # The point got more chunks between two pages, which changes their weights.
                return self.chunk_values(sweep, index)
        return ChunksPage.joined(pages)

    def snapshot(self, sweep: SweepRef, index: int) -> SnapshotDict:
        """The field and searchers of one run at this point, as the web page gets them.

        The dict also has the `plot` of a `Snapshot`.
        """
        reply = SnapshotDict(self._http.json("GET", self._path(sweep, "points", index, "snapshot")))
        reply.on_lattice = is_on_lattice(sweep if isinstance(sweep, Sweep) else self.sweep(sweep))
        return reply

    def series(self, sweep: SweepRef, observable: str = "mfpt") -> Json:
        """One observable as columns: a light way to read a very large sweep."""
        return self._http.json("GET", self._path(sweep, "series"), query={"observable": observable})

    def methods(self, sweep: SweepRef) -> Methods:
        """How the present estimates were made: parameters, warm-ups, chunks and versions."""
        return Methods.from_json(self._http.json("GET", self._path(sweep, "methods")))

    def optimum(
        self,
        sweep: SweepRef,
        observable: str | None = None,
        *,
        by: str | Sequence[str] | None = None,
        maximize: bool | None = None,
    ) -> Optima:
        """The best point of a sweep. The defaults follow its goal, or else seek the lowest MFPT.

        - `observable`: what to compare.
        - `by`: axes, each of whose values gets its own optimum. `()` gives one for all points.
        - `maximize`: whether higher is better.
        """
        axes = by if by is None or isinstance(by, str) else ",".join(by)
        query = {"observable": observable, "by": axes, "maximize": maximize}
        optima = Optima.from_json(self._http.json("GET", self._path(sweep, "optimum"), query=query))
        current = self.sweep(sweep)
        if current.progress.points > MOST_POINTS_AROUND:
            return optima._with_results(Results(sweep=current, points=()))
        return optima._with_results(self.results(current, curves=False))

    def events(
        self,
        sweep: SweepRef,
        *,
        after: int | None = None,
        timeout: float | None = None,
        points: bool = True,
    ) -> Iterator[Event]:
        """Yield each change until the sweep ends. A lost connection is resumed.

        - `after`: a sweep's `revision`; only later changes are given.
        - `timeout`: the seconds after which `TimeoutError` is raised. The sweep goes on.
        - `points`: whether points' changes are given too. The status alone costs far less.
        """
        current = self._attend(self.sweep(sweep))
        path = self._path(current, "events") + ("" if points else "?points=false")
        stream = self._http.events(path, after=after, timeout=timeout)
        with closing(stream), self._brief_interrupt(current):
            for kind, data in stream:
                if kind == "point":
                    yield Event(sweep=current, point=PointResult.from_json(data))
                elif kind == "fault":
                    raise ServiceError(data["detail"])
                elif kind == "sweep":
                    current = current.updated(data)
                    if current.interrupted:
                        # Another command that followed this sweep was stopped. We resume it.
                        current = self._attend(current)
                    if current.ended:
                        self._pause_on_close.discard(current.id)
                    yield Event(sweep=current, point=None)
                    if current.ended:
                        return

    def wait(
        self, sweep: SweepRef, *, timeout: float | None = None, progress: bool = False
    ) -> Sweep:
        """Block until the sweep is done, failed or cancelled, and return it.

        A fault that cannot heal, such as a token that the cluster refuses, is a `ServiceError`.

        - `timeout`: as for `events`.
        - `progress`: as for `run`.
        """
        current = self.sweep(sweep)
        if current.ended:
            return current
        live = progress and current.progress.points <= MOST_LIVE_POINTS
        shown = show_progress(current) if progress else nullcontext()
        streams = forgiving_stderr() if progress else nullcontext()
        with self._brief_interrupt(current), streams, shown as display:
            for event in self.events(current, after=current.revision, timeout=timeout, points=live):
                current = event.sweep
                if display:
                    display.update(event)
        return self.sweep(current) if current.search else current

    def refine(
        self, sweep: SweepRef, *, stop: Mapping[str, Any] | None = None, priority: int | None = None
    ) -> Sweep:
        """Change a sweep's precision or priority. A finished one goes on from the chunks it has.

        - `stop`: a stop rule such as `{"rel_error": 0.002}`, which replaces the whole old one.
        - `priority`: higher goes first.
        """
        changes = {"stop": stop, "priority": priority}
        body = {name: value for name, value in changes.items() if value is not None}
        return self._attend(Sweep.from_json(self._http.json("PATCH", self._path(sweep), body=body)))

    def rename(self, sweep: SweepRef, name: str) -> Sweep:
        """Give a sweep another name. `run` still finds it by its unchanged file."""
        return Sweep.from_json(self._http.json("PATCH", self._path(sweep), body={"name": name}))

    def pause(self, sweep: SweepRef) -> Sweep:
        """Stop working on a sweep until it is resumed. `given_up` says what work was running."""
        return self._change(sweep, "pause")

    def resume(self, sweep: SweepRef) -> Sweep:
        """Go on with a sweep, and retry its failed points."""
        found = self.sweep(sweep)
        if found.interrupted and self._compute:
            self._pause_on_close.add(found.id)
        return self._attend(self._change(found, "resume"))

    def cancel(self, sweep: SweepRef) -> Sweep:
        """End a sweep, and keep its results so far. It can still be resumed."""
        return self._change(sweep, "cancel")

    def delete(self, sweep: SweepRef) -> None:
        """Remove a sweep, and those of its chunks that no other sweep uses.

        If this fails or is interrupted, the same call goes on.
        """
        list(self._delete_each([sweep]))

    def models(self) -> dict[str, ModelInfo]:
        """The models that the service can sweep, by name."""
        listed = self._http.json("GET", "/v1/models", needs="models")["models"]
        return {model["name"]: ModelInfo.from_json(model) for model in listed}

    def schema(self) -> Json:
        """The JSON Schema of a sweep file."""
        return self._http.json("GET", "/v1/schema")

    def cluster(self) -> Json:
        """The scheduler, nodes, actors and throughput."""
        return self._http.json("GET", "/v1/cluster")

    def health(self) -> Json:
        """Whether the database answers, and whether a scheduler is at work."""
        return self._http.json("GET", "/healthz")

    def metrics(self) -> str:
        """The Prometheus metrics, as text."""
        return self._http.request("GET", "/metrics").text

    def _brief_interrupt(self, sweep: Sweep) -> BriefInterrupt:
        return BriefInterrupt(
            "Finished chunks are stored, and the same call goes on from them. The results so far:\n"
            f"    chemosweep.Client({self._arguments}).results({sweep.id!r})"
        )

    def _embed(self) -> None:
        with ThreadPoolExecutor(1) as importer:
            # The HTTP library loads while we wait for the service to start.
            importer.map(import_module, ["chemosweep.client.transport", "httpcore"])
            packed = self._code.loaded.packed.hex()
            self._service = EmbeddedService({**self._settings, "plugins": packed})
        self._connect(self._service.url, self._service.token)

    def _connect(self, url: str, token: str | None) -> None:
        from chemosweep.client.transport import Transport

        self._http: Transport = Transport(url, token, embedded=self._service is not None)

    @contextmanager
    def _reading(self, spec: Spec) -> Iterator[Json]:
        """Give the document to send, once the service has the user's present code.

        If the service refuses the document, the error gets the line of the sweep file.
        """
        spec = self._code.take_model(spec)
        has_changed = self._code.read()
        if self._service and has_changed:
            self._http.close()
            self._service.close()
            self._embed()
            for sweep_id in self._attended:
                self._service.attend(sweep_id)
        elif not self._service and self._code.loaded.packed:
            self._code.require_served(self._http.json("GET", "/v1/models"))
        with using(self._code.loaded):
            document = read_spec(spec)
            try:
                yield document
            except InputError as error:
                raise with_line(error, document) from None

    def _attend(self, sweep: Sweep) -> Sweep:
        """Resume the sweep if it was interrupted, and have an embedded service work on it."""
        if self._compute and sweep.interrupted:
            self._pause_on_close.add(sweep.id)
            sweep = self._change(sweep, "resume")
        if self._service and self._compute and not sweep.ended:
            self._attended.add(sweep.id)
            self._service.attend(sweep.id)
        return sweep

    def _change(self, sweep: SweepRef, action: str) -> Sweep:
        return Sweep.from_json(self._http.json("POST", self._path(sweep, action), repeatable=False))

    def _delete_each(self, sweeps: Sequence[SweepRef]) -> Iterator[str]:
        """Yield each sweep once it is gone. All are looked up first, so a typo deletes nothing."""
        found = [(each, self._find(each, strict=True)) for each in sweeps]
        # What is not listed may be partly deleted. Only the service can tell.
        for given in dict.fromkeys(str(each) for each, sweep_id in found if not sweep_id):
            # Even quoted, these would name another route.
            if "/" in given or not given.strip("."):
                raise _no_such_sweep(given)
            path = "/v1/sweeps/" + quote(given, errors="replace")
            try:
                self._http.request("DELETE", path, repeatable=False)
            except InputError:
                raise _no_such_sweep(given) from None
            yield given
        for sweep_id in dict.fromkeys(sweep_id for _, sweep_id in found if sweep_id):
            self._http.request("DELETE", f"/v1/sweeps/{sweep_id}", repeatable=False)
            yield sweep_id

    def _pages(self, path: str, later: Json | None = None, **query: object) -> Iterator[Json]:
        """`later` is added to the query from the second page on."""
        while True:
            yield (page := self._http.json("GET", path, query=query, needs="next"))
            if page["next"] is None:
                return
            query |= {"after": page["next"], **(later or {})}

    def _path(self, sweep: SweepRef, *parts: object) -> str:
        return "/".join(map(str, ("/v1/sweeps", self._id(sweep), *parts)))

    def _id(self, given: SweepRef) -> str:
        if sweep_id := self._find(given):
            return sweep_id
        raise _no_such_sweep(given)

    def _find(self, given: SweepRef, *, strict: bool = False) -> str | None:
        """The id that a whole id, a name or the start of an id stands for, if any.

        A name such as `2d` may also start another sweep's id. The name wins, unless `strict`.
        """
        if isinstance(given, Sweep):
            return given.id
        if not isinstance(given, str) or not given:
            raise InputError(f"must be a sweep's id, its start or a name, got {given!r}", "id")
        if given in self._known_ids:
            return given
        if re.fullmatch(r"[\w-]+", given, re.ASCII):
            with suppress(InputError):
                self._http.json("GET", f"/v1/sweeps/{given}", query={"brief": True}, needs="id")
                self._known_ids.add(given)
                return given
        stored = self.sweeps(brief=True)
        fits = [each for each in stored if each.name == given or each.id.startswith(given)]
        named = [] if strict else [each for each in fits if each.name == given]
        ids = [each.id for each in named or fits]
        if len(ids) > 1:
            more = f" and {len(ids) - MOST_IDS_LISTED} older ones" * (len(ids) > MOST_IDS_LISTED)
            listed = ", ".join(ids[:MOST_IDS_LISTED])
            raise InputError(f"{given!r} could be any of {listed}{more}", "id")
        return ids[0] if ids else None


def _no_such_sweep(given: SweepRef) -> InputError:
    problem = f"no sweep has the name {given!r} or an id that starts so"
    return InputError(f"{problem}; see `chemosweep list`", "id")
