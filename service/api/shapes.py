"""The replies, for the OpenAPI schema. Routes write their JSON directly, which is far faster."""

from typing import Any, Literal

from typing_extensions import TypedDict

from service.store.records import SweepState

PointState = Literal["queued", "running", "done", "failed"]
Bound = Literal["lower", "upper"] | None


class Error(TypedDict):
    detail: str
    field: str | None


class Axis(TypedDict):
    name: str
    values: list[float]
    log: bool


class Progress(TypedDict):
    points: int
    done: int
    failed: int
    chunks: int
    cpu_seconds: float
    fraction: float
    eta_seconds: float | None


class Sweep(TypedDict):
    id: str
    name: str
    model: str
    model_version: int
    state: SweepState
    priority: int
    observables: list[str]
    created_at: str
    finished_at: str | None
    versions: dict[str, str]
    waiting_reason: str | None
    error: str | None
    revision: int
    progress: Progress
    spec: dict[str, Any]
    axes: list[Axis]


class Sweeps(TypedDict):
    sweeps: list[Sweep]
    next: int | None


class Estimate(TypedDict):
    value: float | None
    stderr: float | None
    bound: Bound


class Point(TypedDict):
    index: int
    params: dict[str, float]
    coords: dict[str, float]
    state: PointState
    chunks: int
    cpu_seconds: float
    warnings: list[str]
    error: str | None
    estimates: dict[str, Estimate]


class Results(TypedDict):
    sweep: Sweep
    points: list[Point]
    next: int | None


class Series(TypedDict):
    revision: int
    index: list[int]
    value: list[float | None]
    stderr: list[float | None]
    bound: list[Bound]
    state: list[PointState]


class Survival(TypedDict):
    t: list[float]
    survival: list[float]
    stderr: list[float] | None
    fit: dict[str, float] | None
    chunks: int


class Optimum(TypedDict):
    group: dict[str, float | None]
    point: Point | None
    value: float | None
    stderr: float | None
    ties: list[int]
    warnings: list[str]


class Optima(TypedDict):
    observable: str
    maximize: bool
    by: list[str]
    optima: list[Optimum]


class Cost(TypedDict):
    cpu_seconds: float
    memory_bytes: float


class Preview(TypedDict):
    count: int
    points: list[dict[str, float]]
    cost: Cost


class Model(TypedDict):
    name: str
    version: int
    summary: str
    on_lattice: bool
    parameters: dict[str, Any]
    measures: list[str]


class Observable(TypedDict):
    description: str
    symbol: str
    unit: str


class Models(TypedDict):
    models: list[Model]
    observables: dict[str, Observable]


class Scheduler(TypedDict):
    id: str
    host: str
    pid: int
    heartbeat_age_seconds: float


class Node(TypedDict):
    id: str
    host: str
    cpus: int
    actors: int
    busy: int
    refusal: str | None


class Cluster(TypedDict):
    scheduler: Scheduler | None
    nodes: list[Node]
    actors: int
    chunks_per_second: float
    waiting_reason: str | None


class Health(TypedDict):
    status: Literal["ok"]
    scheduler: bool
