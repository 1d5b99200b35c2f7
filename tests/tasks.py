"""Tasks that workers can import."""

import os
import time
from pathlib import Path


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
