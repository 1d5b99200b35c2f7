"""Relaxations, reduced by symmetry and to their face."""

from cohalg.reduce.cut import mincut
from cohalg.reduce.kronecker import kron
from cohalg.reduce.model import Model
from cohalg.reduce.problem import Assignment
from cohalg.reduce.program import sdp
from cohalg.reduce.quadratic import partition, qap
from cohalg.reduce.relaxation import assignment
from cohalg.reduce.statement import entries

__all__ = [
    "Assignment",
    "Model",
    "assignment",
    "entries",
    "kron",
    "mincut",
    "partition",
    "qap",
    "sdp",
]
