"""One run of a disk model: warm up, watch a window, and go on until its searches have ended."""

from simcore.interface.parameters import Params
from simcore.interface.search import Request, Search
from simcore.interface.watching import DiskBlock, Window
from simcore.kernels.first_passage import close_record, open_record
from simcore.models.disks.probes import visit_probes
from simcore.models.disks.schedule import probes_per_side, schedule
from simcore.models.disks.swarm import Swarm
from simcore.observables import watchers_for

# A reference ends when its S₁^N is below this, about the precision to which a curve is stored.
_NEGLIGIBLE_SURVIVAL = 1e-7


def measure(swarm: Swarm, params: Params, request: Request) -> Search:
    phases = schedule(params, power=request.power, length=request.length)
    box, tick, per_side = float(params["L"]), params["time_step"], probes_per_side(params)
    window = Window(
        params=dict(params),
        on_lattice=False,
        box=box,
        probes_per_side=per_side,
        searchers=params["N"],
        steps=phases.window,
        tick=tick,
    )
    watchers = watchers_for(request, window)
    record, now = open_record(per_side**2, phases.window), 0

    def run(steps: int) -> None:
        nonlocal now
        for stretch in swarm.run(steps, phases.block):
            visit_probes(record, stretch.path, now, box, per_side)
            frames = slice(-now % phases.frame_stride, None, phases.frame_stride)
            block = DiskBlock(
                start=now, frames=frames, path=stretch.path, unit_vectors=stretch.directions
            )
            for watcher in watchers:
                if now < phases.window or watcher.stays_to_the_end:
                    watcher.see(block)
            now += len(stretch.directions)
            unfound = int(record.unfound[0]) / per_side**2
            is_negligible = request.power > 1 and unfound**request.power < _NEGLIGIBLE_SURVIVAL
            if now > phases.window and (not unfound or is_negligible):
                return

    swarm.skip(phases.warmup, phases.block)
    run(phases.window)
    run(phases.cap)
    found = close_record(record, now=now, tick=tick, discrete=False)
    return Search.of(found, *(watcher.sums(found) for watcher in watchers))
