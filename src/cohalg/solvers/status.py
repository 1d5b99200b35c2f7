"""What a status means to the user: whether the solve ended short, and what to try then."""

_ANOTHER_WAY = "try another solver, such as scs or mosek, or scale the data to a narrower range"
_SHORT = {
    "stalled": ("the solver stalled", _ANOTHER_WAY),
    "inaccurate": ("the solver fell short of its tolerance", _ANOTHER_WAY),
    "iteration limit": (
        "the solver reached its iteration limit",
        "try another solver, or cohalg.solve with a larger max_iterations",
    ),
    "time limit": ("the time ran out", "give it more time"),
    "interrupted": ("the run was interrupted", "let it run to the end"),
}


def ended_short(status: str) -> bool:
    """Whether the work stopped before it had an answer to what was asked."""
    return status in _SHORT


def shortfall(status: str, solver: str = "auto") -> str:
    """Say why the bound may be weak, and what to try. Empty unless the work ended short.

    Parameters
    ----------
    status
        How the work ended.
    solver
        The solver that was asked for.
    """
    if status not in _SHORT:
        return ""
    cause, advice = _SHORT[status]
    if advice == _ANOTHER_WAY and solver != "auto":
        advice = "try the solver auto, which goes on with another back end"
    return f"{cause}, so the bound is safe but may be weaker than the relaxation's: {advice}"
