"""The bandwidth of a family that is too large to list: a lower bound from its parameters."""

import functools
import math
import time

from cohalg._files import PathLike
from cohalg.band.certificates.file import earlier_certificates
from cohalg.band.lower.cuts.eigenvalues import family_eigenvalue_bound
from cohalg.band.lower.cuts.three_point import SizeSearch
from cohalg.band.proofs import RelaxationProof
from cohalg.band.result import BandwidthResult
from cohalg.errors import LimitError, SolverError
from cohalg.problems.cut import Sizes
from cohalg.problems.options import RunOptions, best_so_far
from cohalg.progress import Progress
from cohalg.schemes.graphs.parametric import SchemeGraph

_METHODS = ("auto", "eig", "three-point")


def unlisted_bandwidth(
    graph: SchemeGraph,
    method: str,
    certificate: PathLike | None,
    resume: PathLike | None,
    options: RunOptions,
    proved: list[tuple[str, int, RelaxationProof]],
    spare: float = 0.0,
) -> BandwidthResult:
    """Do the work of `bandwidth`, with no ordering. Each bound is also added to ``proved``.

    It leaves ``spare`` seconds of the time limit to the caller, but no more than half.
    """
    if method not in _METHODS:
        raise LimitError(
            f"{graph.name} is too large to list, which the method {method} needs: "
            f"choose from {', '.join(_METHODS)}"
        )
    runner = options.runner(graph.n, 3)
    runner.deadline -= min(spare, (options.time_limit or 0) / 2)
    best, notes = (min(graph.degree, 1), "trivial"), list[str]()
    bounds, sizes, file = dict[str, int](), dict[str, Sizes](), None
    if certificate is not None or resume is not None:
        file, resumed, checking = earlier_certificates(graph, certificate, resume, options.progress)
        runner.deadline += checking
        if resumed is not None:
            best = resumed["lower"], str(resumed.get("lower_method"))
        file.save({"lower": min(graph.degree, 1), "lower_method": "trivial"})

    def post(name: str, bound: int, proof: RelaxationProof) -> None:
        nonlocal best
        proved.append((name, bound, proof))
        bounds[name], sizes[name] = bound, proof.sizes
        best = max(best, (bound, name), key=lambda found: found[0])
        options.report(Progress(name, lower=best[0], lower_method=best[1]))
        if file:
            record = {"sizes": proof.sizes, **proof.record}
            file.save({"lower": bound, "lower_method": name, "proof": record}, notes.append)

    async def search() -> None:
        if found := family_eigenvalue_bound(graph):
            post("eig", *found)
        if method == "eig" or not found:
            return
        lane = runner.lane()
        allowance = lane.seconds_left if method == "auto" else math.inf
        try:
            await SizeSearch(
                graph,
                lane,
                (allowance, options.request(), options.seed),
                lambda: (best[0], graph.n - 1),
                functools.partial(post, "three-point"),
            ).run()
        except (LimitError, SolverError) as error:
            if method != "auto":
                raise
            notes.append(f"three-point was skipped: {error}")

    def result(cause: str) -> BandwidthResult:
        return BandwidthResult(
            n=graph.n,
            lower=best[0],
            upper=None,
            lower_method=best[1],
            upper_method="",
            ordering=None,
            bounds=bounds,
            sizes=sizes,
            status=cause if runner.expired else "finished",
            notes=(f"{graph.name} is too large to list, so there is no ordering", *notes),
            seconds=time.monotonic() - options.started,
        )

    return best_so_far(lambda: runner.run(search), result)
