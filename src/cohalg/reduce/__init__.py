"""Relaxations, reduced by symmetry and to their face."""

from cohalg.reduce.assignments.cut import mincut
from cohalg.reduce.assignments.dnn import assignment
from cohalg.reduce.assignments.problem import Assignment
from cohalg.reduce.assignments.quadratic import partition, qap
from cohalg.reduce.model import Model
from cohalg.reduce.programs.build import sdp
from cohalg.reduce.programs.constraints import entries
from cohalg.reduce.programs.kronecker import kron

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
