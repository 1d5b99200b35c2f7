"""Which back ends the solver ``auto`` tries, and in what order."""

import math

from cohalg.reduce.model import Model
from cohalg.solvers import interior, schur
from cohalg.solvers.request import Request

# Where Clarabel was measured to be faster than ADMM.
_CLARABEL_VARIABLES = 500
_CLARABEL_VARIABLES_FOR_A_THRESHOLD = 100
_CLARABEL_ORDER = 24
_CLARABEL_VARIABLES_AS_A_FALLBACK = 2500
_SLOW_STEP = 2.0  # seconds for a step of schur, from which ADMM is worth a first try


def back_ends(model: Model, request: Request) -> list[str]:
    """The back ends that ``auto`` tries, the one that should be fastest first."""
    if model.is_ill_scaled and schur.is_affordable(model, request.memory_limit):
        others = _general_back_ends(model, request)
        suits_admm = model.trace_range[1] < math.inf and not model.parametrisation
        if suits_admm and schur.step_seconds(model) > _SLOW_STEP:
            return [*others, "schur"]
        return ["schur", *others]
    if model.parametrisation and schur.is_affordable(model, request.memory_limit):
        return ["schur", "admm"]
    return _general_back_ends(model, request)


def _general_back_ends(model: Model, request: Request) -> list[str]:
    fits = interior.memory_estimate(model) <= request.memory_limit
    if not fits or model.variables > _CLARABEL_VARIABLES_AS_A_FALLBACK:
        return ["admm"]
    most = _CLARABEL_VARIABLES if request.threshold is None else _CLARABEL_VARIABLES_FOR_A_THRESHOLD
    small = model.variables <= most and all(c.order <= _CLARABEL_ORDER for c in model.cones)
    return ["clarabel", "admm"] if small else ["admm", "clarabel"]
