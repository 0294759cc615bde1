import os

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# A developer's own service, cluster or database must never be reached by a test.
for name in ("CHEMOSWEEP_DB", "CHEMOSWEEP_URL", "CHEMOSWEEP_RAY", "CHEMOSWEEP_TOKEN"):
    os.environ.pop(name, None)


@pytest.fixture(autouse=True)
def floating_point_faults_raise():
    with np.errstate(divide="raise", over="raise", invalid="raise"):
        yield
