import json
import queue
import signal
import subprocess
import sys

import pytest

from cohalg.parallel import forking

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")

PROGRAM = """
import atexit, json, os, sys, tempfile, threading, time
from cohalg.parallel import forking
from cohalg.parallel.pool import POOL, giving_up_after

def stuck():
    with giving_up_after(0.01):
        time.sleep(60)

def prepare():
    POOL.shutdown()
    POOL.prepare(3)
    return POOL.submit(eval, "hasattr(__import__('sys'), 'inherited')").result()

sys.inherited, seen = True, {}
atexit.register(lambda: print(json.dumps(seen)))
tempfile.gettempdir()
seen["without leave"] = prepare()
for thread in threading.enumerate()[1:]:
    thread.inbox.put(None), thread.join()
forking.allow_forking()
with forking.ticking(int, 0.001):
    seen["beside a ticker"] = prepare()
POOL.submit(print, "lost", flush=True).result()
scratch = POOL.submit(tempfile.gettempdir).result()
seen["given up"] = POOL.submit(stuck).result()
seen["scratch is left"] = os.path.exists(scratch)
POOL.kill(future := POOL.submit(time.sleep, 60))
seen["killed"] = str(future.exception())
seen["beside other threads"] = prepare()
"""


def test_workers_are_forked_only_where_that_is_safe_and_behave_like_the_others():
    done = subprocess.run([sys.executable, "-W", "error", "-c", PROGRAM], capture_output=True)
    assert done.stderr == b""
    assert json.loads(done.stdout) == {
        "without leave": False,
        "beside a ticker": True,
        "given up": None,
        "scratch is left": False,
        "killed": "a worker died (exit status -9)",
        "beside other threads": False,
    }


def test_the_ticker_leaves_ctrl_c_to_the_thread_that_forks():
    masks = queue.SimpleQueue()
    with forking.ticking(lambda: masks.put(signal.pthread_sigmask(signal.SIG_BLOCK, [])), 0.001):
        assert signal.SIGINT in masks.get()
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, [])
