"""Make tests repeatable, and independent of the machine's speed and of how they are started."""

import os
import signal

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run side by side
# A background job inherits Ctrl-C ignored, and would pass that on to every process it starts.
signal.signal(signal.SIGINT, signal.default_int_handler)
pytest.register_assert_rewrite("laws")

settings.register_profile(
    "cohalg",
    derandomize=True,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("cohalg")


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of test names: archives hold the time, and all workers must list the same."""
    return argname if isinstance(val, bytes) else None
