"""How to run a computation: the keywords that all the one-call functions share."""

import inspect
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypedDict, TypeVar

from cohalg.errors import Interrupted, require_seed
from cohalg.limits import MEMORY_LIMIT, as_bytes, as_seconds
from cohalg.parallel.runner import Runner
from cohalg.progress import Listener, Progress, as_listener
from cohalg.solvers.dispatch import solver_name
from cohalg.solvers.request import Request

Result = TypeVar("Result")
Function = TypeVar("Function", bound=Callable[..., Any])

_TINY_PAIRS = 64  # (item, slot) pairs up to which worker processes cost more than they save
_INTERRUPTIBLE_ITEMS = 500  # on more, a single step of a solve can keep Ctrl-C waiting

_KEYWORDS = """
    Other Parameters
    ----------------
    solver
        The back end, as for `solve`.
    time_limit
        Seconds, after which the best so far is returned.
    jobs
        How many tasks run at once; by default one for each core.
    scheduler
        The address of a Dask scheduler, whose workers then run the tasks.
    memory_limit
        In bytes. No model with a larger estimate is built.
    seed
        Seeds the random choices.
    progress
        A function, called with a `Progress` as the work goes on.
"""


class RunKeywords(TypedDict, total=False):
    """The fields of `RunOptions`, for type checkers."""

    solver: str
    time_limit: float | None
    jobs: int | None
    scheduler: str | None
    memory_limit: float
    seed: int
    progress: Listener | None


@dataclass
class RunOptions:
    """The keywords of one call, checked. Its time limit starts when it is made."""

    solver: str = "auto"
    time_limit: float | None = None
    jobs: int | None = None
    scheduler: str | None = None
    memory_limit: float = MEMORY_LIMIT
    seed: int = 0
    progress: Listener | None = None
    started: float = field(default_factory=time.monotonic, init=False)

    def __post_init__(self) -> None:
        self.seed = require_seed(self.seed)
        self.memory_limit = as_bytes(self.memory_limit)
        if self.time_limit is not None:
            self.time_limit = as_seconds(self.time_limit)
        as_listener(self.progress)
        self.solver = solver_name(self.solver)

    def request(self, **accuracy: Any) -> Request:
        """What to ask of the solver."""
        return Request(self.solver, memory_limit=self.memory_limit, **accuracy)

    def runner(self, items: int, slots: int, *, one_solve: bool = False) -> Runner:
        """The runner for a problem of this size. Small ones, and lone solves, need no workers."""
        alone = one_solve and self.time_limit is None and self.solver in ("auto", "admm")
        tiny = items * slots <= _TINY_PAIRS or (alone and items <= _INTERRUPTIBLE_ITEMS)
        return Runner(self.time_limit, self.jobs, self.scheduler, tiny=tiny, started=self.started)

    def report(self, progress: Progress) -> None:
        """Tell the listener, if there is one."""
        if self.progress:
            self.progress(progress)


def best_so_far(run: Callable[[], object], result: Callable[[str], Result]) -> Result:
    """Run a search, and return its ``result``, given why unfinished work stopped."""
    try:
        run()
    except KeyboardInterrupt:
        raise Interrupted(result("interrupted")) from None
    return result("time limit")


def takes_run_options(function: Function) -> Function:
    """Spell out a function's last parameter, ``**keywords``, in its signature and docstring."""
    signature = inspect.signature(function)
    parameters = [*signature.parameters.values()][:-1]
    for shared in inspect.signature(RunOptions).parameters.values():
        parameters.append(shared.replace(kind=shared.KEYWORD_ONLY, annotation=shared.empty))
    vars(function)["__signature__"] = signature.replace(parameters=parameters)
    examples = "\n    Examples\n"
    function.__doc__ = (function.__doc__ or "").replace(examples, _KEYWORDS + examples)
    return function
