"""The scheduler process of `chemosweep serve`, as `supervisor.py` starts it."""

import json
import os
import sys

from service.errors import ServiceProblem
from service.logs import configure_logging, keep_secret
from service.scheduler.loop import Scheduler, spare_the_collector
from service.scheduler.supervisor import SETTINGS_VARIABLE
from service.settings import Settings
from simcore import plugins
from workers.pool.ray_pool import RayPool
from workers.processes import handed_down, stop_request


def main() -> None:
    stopping = stop_request()
    # Taken out of the environment, so that Ray's processes do not inherit the secrets.
    settings = Settings(**json.loads(os.environ.pop(SETTINGS_VARIABLE)))
    keep_secret(settings.token)
    configure_logging(settings.log_level)
    plugins.adopt(handed_down(sys.argv[2:]))
    spare_the_collector()
    pool = RayPool(address=settings.ray, workers=settings.workers)
    if settings.ray:
        pool.start()  # So that the cluster's nodes show before there is any work.
    try:
        Scheduler(settings, pool, wanted=None).run(stopping)
    except ServiceProblem as fault:
        os.write(int(sys.argv[1]), str(fault).encode(errors="replace"))
        sys.exit(1)


if __name__ == "__main__":
    main()
