import json
import signal
import subprocess
import sys
import time

import pytest

import cohalg

SCRIPT = """
import sys, cohalg
try:
    cohalg.verify(sys.argv[1], progress=lambda step: print(step.activity, flush=True))
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.parametrize("presses", [1, 20])
def test_ctrl_c_stops_the_solver(load, tmp_path, presses):
    graph, content = cohalg.hypercube(7), load("reflections")
    content["graph"] = {"name": graph.name, "n": 128, "edges": graph.edges.tolist()}
    content |= {"ordering": [*range(128)], "upper": 64, "lower": 43}
    content["proof"] |= {"vertices": [*range(128)], "width": 42, "reflections": []}
    (tmp_path / "hard").write_text(json.dumps(content))
    line = [sys.executable, "-c", SCRIPT, tmp_path / "hard"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert "refuting width 42\n" in process.stdout
            time.sleep(0.3)
            for _ in range(presses):
                process.send_signal(signal.SIGINT)
                time.sleep(1e-5)
            assert process.wait(60) in (0, 1, -signal.SIGINT)
            assert presses > 1 or process.stdout.read() == "interrupted\n"
        finally:
            process.kill()
