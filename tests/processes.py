"""Watching other processes."""

import time

import psutil


def eventually(condition):
    """Return the first true value of ``condition()``. The minute only keeps a test from hanging."""
    for _ in range(6000):
        if value := condition():
            return value
        time.sleep(0.01)
    raise AssertionError("the condition never held")


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
