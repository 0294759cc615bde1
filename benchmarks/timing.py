"""Timings that the lattice and the disks share."""

import numpy as np

import simcore
from simcore.sampling.points import Point


def today(model, params, **options):
    """CPU seconds and the MFPT's relative error, as `release_simulator` gives them."""
    result = simcore.simulate(model, params, **options)
    mfpt = result.estimates["mfpt"]
    return result.cpu_seconds, mfpt.stderr / mfpt.value


def default_seconds(model, variants, measure=(), *, rival):
    """What `rival()` gives, and our mean CPU time at the default stop for each set of parameters.

    Ours varies with the seed, if a point needs more chunks or doubts its short ones. Half of the
    seeds run before the rival and half after it, since a machine's speed wanders.
    """

    def seconds(seeds):
        return [
            [today(model, each, measure=measure, seed=s)[0] for each in variants] for s in seeds
        ]

    before, theirs, after = seconds(range(3)), rival(), seconds(range(3, 6))
    return theirs, np.mean(before + after, axis=0).tolist()


def cost_of_order(model, params, *, chunks):
    """Two table cells: a plain chunk's milliseconds, and the share that `order` adds."""
    points = [Point.of(model, params, measure) for measure in ([], ["order"])]
    # Each pair runs the same trajectory back to back, so other load affects both alike.
    plain, ordered = np.transpose(
        [[point.run_chunk(index).cpu_seconds for point in points] for index in range(chunks)]
    )
    return f"{1e3 * np.median(plain):.0f}", f"{np.median(ordered / plain) - 1:+.0%}"
