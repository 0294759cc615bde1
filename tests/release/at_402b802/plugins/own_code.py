"""Models and observables that use the hooks which the examples leave out. Each leaves a mark."""

import numpy as np

import simcore
from simcore import (
    Cost,
    CurveObservable,
    MeanOf,
    Observable,
    Parameter,
    Passage,
    Reference,
    Request,
    Search,
    Snapshot,
    Undefined,
    Watcher,
)
from simcore.time_grid import NODES


class Fenced(simcore.ChemotacticModel):
    name = "fenced"
    summary = "The paper's walkers along a fence, with targets on every other row"
    parameters = (
        *simcore.ChemotacticModel.parameters,
        simcore.UPDATE,
        Parameter(
            name="fence",
            description="Its direction",
            choices=("x", "y"),
            default="x",
            suggested="y",
            added_later=True,
        ),
    )

    def couplings(self, params):
        return super().couplings(params) * np.linspace(1, 2, params["N"])

    def solid(self, params):
        return np.indices((params["L"], params["L"]))["yx".index(params["fence"])] == 0

    def targets(self, params):
        return np.indices((params["L"], params["L"]))[0] % 2 == 1

    def longest_window(self, params):
        return super().longest_window(params) / 100

    def short_warmup(self, params):
        return params["warmup"] // 2

    def fewest_chunks(self, params):
        return 20


class Drawn(simcore.Model):
    """Moves nothing: it draws an MFPT that shows which run was asked for."""

    name = "drawn"
    on_lattice = False
    measures = ("mfpt_independent", "speedup", "polarization")
    parameters = (Parameter(name="L", description="Side", default=9), simcore.SEARCHERS)

    def search(self, params, rng, request):
        mean = params["L"] * (1 + 0.01 * rng.random()) + params.get("delay", 0)
        mean += 0.001 * ("full", "short", "scout").index(request.length)
        survival = np.append(np.exp(-NODES[:129] / mean), 0)
        passage = Passage(tick=1.0, survival=survival, mean=mean, drift=0.0)
        sums = [{"polarization": rng.random()}] if "polarization" in request.watched else []
        return Search.of(passage, *sums)

    def cost(self, params, request):
        return Cost(1e-3, 1e3)

    def snapshots(self, params, rng, *, interval, trail):
        positions = rng.random((params["N"], 2))
        while True:
            yield Snapshot(
                time=0.0,
                box=params["L"],
                positions=positions,
                headings=np.zeros(params["N"]),
                paths=positions[None],
                solid=None,
                images=np.ones((params["N"], 2), np.int64),
                on_lattice=False,
            )

    def short_warmup(self, params):
        return 0.0

    def apart(self, params):
        return {**params, "delay": 5}


class Profile(CurveObservable):
    name = "profile"
    description = "Share of the searchers in each third of the box"
    symbol, unit = r"\rho", "share"
    x_name, x_symbol, x_unit = "third", "x", "length"
    log_x = log_y = True

    def watch(self, window):
        def thirds(block):
            x = block.positions(rows=block.frames)[..., :1] % window.box
            return 3 * x // window.box == np.arange(3)

        return MeanOf(name="thirds", samples=thirds, curve=True)

    def formula(self, data):
        return np.arange(1, 4) * data.params["L"] / 3, data.main["thirds"]

    def fit(self, data):
        return {"first": float(data.main["thirds"][0, 0])}

    def continued(self, x, values):
        return super().continued(x=x, values=values) or super().continued(x, values)


class Counter(Watcher):
    stays_to_the_end = True

    def __init__(self, window):
        self._window, self._last_start = window, 0
        self._east = MeanOf("east", lambda block: block.directions(rows=slice(None))[..., 0] ** 2)

    def see(self, block):
        assert block.directions(block.frames).shape[1:] == (self._window.searchers, 2)
        self._last_start = block.start
        self._east.see(block=block)

    def sums(self, passage):
        window = self._window
        masks = [mask.mean() for mask in (window.solid, window.targets) if mask is not None]
        facts = [window.steps * window.tick, window.params["L"], window.probes_per_side, *masks]
        return {
            **self._east.sums(passage=passage),
            "facts": float(sum(facts) + window.on_lattice),
            "stayed": float(self._last_start >= window.steps),
        }


class Counted(Observable):
    name = "counted"
    description = "What a watcher is shown"
    needs = ("profile",)
    brings = ("refused",)
    in_tables = False
    extra_cost = 0.5

    def suits(self, traits):
        return traits.on_lattice and traits.several_searchers and traits.has_field

    def watch(self, window):
        return Counter(window)

    def formula(self, data):
        x, shares = data["profile"]
        return data.main["east"] + data.main["facts"] + data.main["stayed"] + shares @ x

    def warnings(self, data, estimate):
        return [f"counted is {estimate.value:.0f} in {data.model.name}"]


class Refused(Observable):
    name = "refused"

    def formula(self, data):
        raise Undefined("it never has a value")


class Gain(Observable):
    name = "gain"
    needs = "mfpt"

    def references(self, model, params):
        free = {**params, "beta": 0.0}
        request = Request.watching(observables=["polarization"], power=1, length="full")
        return {"uncoupled": Reference(model=model, params=free, request=request, time_scale=2)}

    def follow_ups(self, model, params, main):
        l_p = float(round(main.all_sums["steps"] / main.all_sums["turns"]) + 1)
        return {"stiffer": Reference(model, {**params, "l_p": l_p}, Request(), 1.0)}

    def formula(self, data):
        uncoupled, stiffer = data.references["uncoupled"], data.references["stiffer"]
        return (uncoupled["mean"] + stiffer["mean"]) / data["mfpt"] + uncoupled["polarization"]
