"""The CPU time that four methods take to come within 0.5% of the best MFPT.

All draw on the same chunks, short ones and the scout, and are charged each chunk's CPU seconds
and those of their own arithmetic. The service would go on to full chunks after 32; here none does.
So that a chunk need be computed only once, each range offers 25 values. A seed cuts up to two of
them off each end, deals out each point's chunks in another order, and seeds the method.

A method's time is what it had spent when its advice came within 0.5% and stayed there for as long
again, or to its end. That is judged on full-length chunks which no method sees. Each rival is shown
with all the settings that were tried. Set OPENBLAS_NUM_THREADS=1, as the service does.
"""

import argparse
import math
import shelve
import time
from collections import Counter, defaultdict
from contextlib import nullcontext, suppress
from functools import cache, partial
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
import optuna
from scipy.optimize import minimize

from benchmarks.markdown import table
from service.optima import ranking
from service.optima.acquisition import Problem, next_round
from service.optima.surrogate import Trial
from simcore import Estimate
from simcore.models.registry import get_model
from simcore.sampling.lengths import SCOUT_POSITION, SHORT_FIRST
from simcore.sampling.points import Point
from simcore.sampling.stopping import Stop
from simcore.sampling.tallies import decode_chunk
from sweepspec.spec.ranges import Range, first_round

BOX = {"L": 24, "N": 4, "update": "sequential"}
PLANES = {
    "D_c, alpha_c": (BOX | {"beta": 50}, {"D_c": (1e-5, 10), "alpha_c": (1e-3, 1)}),
    "beta, l_p": (BOX | {"D_c": 2.5, "alpha_c": 0.1}, {"beta": (1, 1000), "l_p": (1, 30)}),
}
VALUES = 25
SCOUTS = 4
CLOSE = 0.005
# The two methods that have a stop rule are asked for the precision of the manual's example.
STOP = Stop(rel_error=0.003, min_chunks=4)
# No method gets more chunks than this.
BUDGET = 1500


class Plane:
    """The MFPT and CPU seconds of each chunk of each place, computed when first asked for."""

    def __init__(self, fixed, ends, store):
        self.values = [
            tuple(float(f"{each:.3g}") for each in np.geomspace(*pair, VALUES))
            for pair in ends.values()
        ]

        @cache
        def point(place):
            given = fixed | dict(zip(ends, place, strict=True))
            return Point.of(get_model("lattice"), given, lengths=SHORT_FIRST)

        @cache
        def chunk(place, length, number):
            [series] = point(place).series(length)
            if (key := f"{series.key} {number}") not in store:
                run = series.run(number)
                store[key] = float(decode_chunk([run.tally])["main"]["mean"]), run.cpu_seconds
            return store[key]

        self.chunk = chunk
        self.price = cache(lambda place: point(place).forecast_seconds(4) / 4 + 1e-3)

    def truth(self, place, *, against, error=0.001, first=0):
        """The MFPT to this relative error, or until it is clearly on one side of `against`."""
        chunks = []
        while True:
            chunks.append(self.chunk(place, "full", first + len(chunks))[0])
            if len(chunks) >= 8:
                mean, stderr = _mean_and_error(chunks)
                if stderr < max(error * mean, abs(mean - against) / 3):
                    return mean


def _mean_and_error(chunks):
    return np.mean(chunks), np.std(chunks, ddof=1) / math.sqrt(len(chunks))


class Spent(Exception):
    """The budget is used up."""


class Seconds(NamedTuple):
    in_all: float
    on_chunks: float


NEVER = Seconds(math.inf, math.inf)


class Attempt:
    """One method's work under one seed. `advice` lists the time spent and the place advised."""

    def __init__(self, plane, seed):
        self.plane, self.seed, self.rng = plane, seed, np.random.default_rng(seed)
        cuts = self.rng.integers(0, 3, (2, 2))
        self.values = [v[a : VALUES - b] for v, (a, b) in zip(plane.values, cuts, strict=True)]
        self.seen, self.cautious, self.advice = defaultdict(list), {}, []
        self.chunks, self.seconds, self.chunk_seconds = 0, 0.0, 0.0
        self.charged_at = time.process_time()

    def charge_arithmetic(self):
        now = time.process_time()
        self.seconds, self.charged_at = self.seconds + now - self.charged_at, now

    def fill(self, place, chunks):
        """The estimate once the place has so many chunks."""
        seen = self.seen[place]
        if self.chunks + chunks - len(seen) > BUDGET:
            raise Spent
        self.charge_arithmetic()
        for number in _order(self.seed, place)[len(seen) : chunks]:
            is_scout = len(seen) == SCOUT_POSITION
            length, number = ("scout", self.seed % SCOUTS) if is_scout else ("short", int(number))
            mfpt, seconds = self.plane.chunk(place, length, number)
            seen.append(mfpt)
            self.chunks, self.seconds = self.chunks + 1, self.seconds + seconds
            self.chunk_seconds += seconds
        self.charged_at = time.process_time()
        return Estimate(*_mean_and_error(seen))

    def advise(self, place):
        self.charge_arithmetic()
        self.advice.append((Seconds(self.seconds, self.chunk_seconds), place))

    def evaluate(self, position, chunks):
        """For a method that sees a noisy function on the unit square. It gets new chunks each time.

        Its advice is the place whose mean over all its visits is lowest, with two errors added.
        """
        steps = zip(self.values, np.clip(position, 0, 1), strict=True)
        place = tuple(values[round(share * (len(values) - 1))] for values, share in steps)
        found = self.fill(place, len(self.seen[place]) + chunks)
        self.cautious[place] = found.value + 2 * found.stderr
        self.advise(min(self.cautious, key=self.cautious.get))
        return math.log(np.mean(self.seen[place][-chunks:]))


@cache
def _order(seed, place):
    """Shuffled within blocks that double, so that seeds share their chunks but not their order."""
    rng = np.random.default_rng([seed, *(round(1e9 * each) for each in place)])
    ends = [0, *(48 * 2**power for power in range(6))]
    return np.concatenate([rng.permutation(range(a, b)) for a, b in pairwise(ends)])


def ranges(attempt):
    offered = [Range(values, log=True, whole=True) for values in attempt.values]
    problem = Problem(
        ranges=dict(zip("xy", offered, strict=True)),
        rel_error=STOP.rel_error,
        most_chunks=STOP.max_chunks,
        cost=attempt.plane.price,
    )
    trials, wanted, rounds = {}, first_round(offered), 0
    while wanted:
        trials |= {place: Trial(place, n, attempt.fill(place, n)) for place, n in wanted.items()}
        rounds += 1
        outcome, wanted = next_round(problem, list(trials.values()), rounds)
        attempt.advise(tuple(float(each.value) for each in outcome.location.values()))


def tpe(attempt, chunks):
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=attempt.seed))
    while True:
        trial = study.ask()
        position = [trial.suggest_float(name, 0, 1) for name in "xy"]
        study.tell(trial, attempt.evaluate(position, chunks))


def nelder_mead(attempt, chunks):
    """It starts from a large simplex, and again from a smaller one whenever it has collapsed."""
    centre, size = attempt.rng.uniform(0.3, 0.7, 2), 0.3
    while True:
        inwards = np.where(centre < 0.5, size, -size)
        simplex = [centre, *(centre + np.diag(inwards))]
        options = {"initial_simplex": simplex, "xatol": 0.5 / VALUES, "fatol": math.inf}
        found = minimize(
            attempt.evaluate, centre, (chunks,), "Nelder-Mead", bounds=[(0, 1)] * 2, options=options
        )
        centre, size = found.x, 0.15


def grid(attempt, side):
    """The rounds of a goal on a grid, by the service's own rules."""
    axes = [[v[round(at)] for at in np.linspace(0, len(v) - 1, side)] for v in attempt.values]
    places = list(product(*axes))
    racing, standings, chunks = set(range(len(places))), {}, STOP.min_chunks
    while racing:
        for index in sorted(racing):
            found = attempt.fill(places[index], chunks)
            standings[index] = ranking.Contender(index, chunks, found.value, found.stderr, 0, 0)
        leader = ranking.leader(standings.values())
        attempt.advise(places[leader.point])
        racing = {
            each.point
            for each in map(standings.get, racing)
            if each.stderr > STOP.rel_error * each.score
            and not ranking.is_behind(each, leader, chance=ranking.WRONGLY_BEATEN)
        }
        chunks = STOP.next_count(chunks)


METHODS = {
    "Ranges": ranges,
    **{f"TPE, {n} chunks a trial": partial(tpe, chunks=n) for n in (2, 4, 16)},
    **{f"Nelder–Mead, {n} chunks a step": partial(nelder_mead, chunks=n) for n in (2, 4, 16)},
    **{f"Grid of {n} × {n} with a goal": partial(grid, side=n) for n in (5, 7, 11)},
}


def attempted(method, plane, seed):
    attempt = Attempt(plane, seed)
    with suppress(Spent):
        method(attempt)
    return attempt


def best_mfpt(plane, attempts):
    """Of all the places that were advised in the end, the best is picked, and then read anew."""
    lowest, best = math.inf, None
    endings = Counter(place for attempt in attempts for _, place in attempt.advice[-1:])
    for place, _ in endings.most_common():
        against = lowest if best else plane.truth(place, against=0)
        if (mfpt := plane.truth(place, against=against)) < lowest:
            lowest, best = mfpt, place
    return best, plane.truth(best, against=lowest, error=0.0005, first=10**6)


def seconds_until_close(attempt, limit):
    since = NEVER
    for spent, place in attempt.advice:
        if spent.in_all > 2 * since.in_all:
            break
        is_close = attempt.plane.truth(place, against=limit) <= limit
        since = min(since, spent) if is_close else NEVER
    return since


def compare(name, seeds, store):
    plane = Plane(*PLANES[name], store)
    # So that no seed is charged for imports.
    for method in METHODS.values():
        attempted(method, plane, seeds)
    attempts = {
        label: [attempted(method, plane, seed) for seed in range(seeds)]
        for label, method in METHODS.items()
    }
    place, best = best_mfpt(plane, [each for row in attempts.values() for each in row])
    rows, quantile = [], partial(np.quantile, method="nearest")
    for label, row in attempts.items():
        times, on_chunks = np.array([seconds_until_close(a, best * (1 + CLOSE)) for a in row]).T
        figures = [*quantile(times, [0.5, 0.25, 0.75]), quantile(on_chunks, 0.5)]
        median, lower, upper, chunks = (f"{s:.2f}" if s < math.inf else "never" for s in figures)
        spent = np.median([each.seconds for each in row])
        close = f"{np.isfinite(times).sum()} of {seeds}"
        rows.append([label, median, f"{lower} to {upper}", chunks, close, f"{spent:.2f}"])
    header = ["Method", "Median CPU s", "Quartiles", "On chunks", "Get close", "CPU s in all"]
    table(f"Over ({name}): the best MFPT is {best:.2f}, at {place}", header, rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=15)
    parser.add_argument("--plane", choices=PLANES, help="only this one")
    parser.add_argument("--keep", metavar="FILE", help="keep the chunks here for another run")
    arguments = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    with shelve.open(arguments.keep) if arguments.keep else nullcontext({}) as kept:
        for plane_name in [arguments.plane] if arguments.plane else PLANES:
            compare(plane_name, arguments.seeds, kept)
