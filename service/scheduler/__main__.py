"""The scheduler process of `chemosweep serve`.

Its settings come as a line on standard input, since they hold secrets. That pipe closes when
the service ends, however it ends, and the scheduler then ends too.
"""

import gc
import json
import os
import signal
import sys
import threading

from service.logs import configure_logging, keep_secret
from service.scheduler.loop import Scheduler
from service.settings import Settings
from workers.pool import RayPool


def main() -> None:
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    if not (line := sys.stdin.readline()):
        return

    def await_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        stopping.set()

    threading.Thread(target=await_parent, daemon=True).start()
    settings = Settings(**json.loads(line))
    keep_secret(settings.token)
    configure_logging(settings.log_level)
    gc.freeze()  # Collections need not walk the imported modules.
    pool = RayPool(address=settings.ray, workers=settings.workers)
    if settings.ray:
        pool.connect()
    Scheduler(settings, pool).run(stopping)


if __name__ == "__main__":
    main()
