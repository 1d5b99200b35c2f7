"""Tasks that workers can import."""

import os
import sys
import tempfile
import time
from pathlib import Path

from cohalg.parallel.pool import giving_up_after


def square(x, deadline):
    return x * x


def die_once(marker, deadline):
    if not Path(marker).exists():
        Path(marker).touch()
        os._exit(3)
    return "survived"


def die(deadline):
    os._exit(3)


def hang(marker, deadline):
    Path(marker).write_text(str(os.getpid()))
    time.sleep(600)


def hang_once(marker, deadline):
    return "survived" if Path(marker).exists() else hang(marker, deadline)


def litter(deadline):
    return tempfile.mkstemp()[1]


def answer_unreadably(deadline):
    return Unreadable()


class Unreadable:
    def __reduce__(self):
        return sys.exit, ("unreadable",)


def overstay(deadline):
    with giving_up_after(0.01):
        time.sleep(600)
