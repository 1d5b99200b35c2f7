"""Make property tests repeatable, and independent of the machine's speed."""

import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run side by side
pytest.register_assert_rewrite("laws")

settings.register_profile(
    "cohalg",
    derandomize=True,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("cohalg")
