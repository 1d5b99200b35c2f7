"""Relaxations, reduced by symmetry and to their face."""

from cohalg.reduce.arrays import ReducedProgram
from cohalg.reduce.assignments.graphs import mincut, partition
from cohalg.reduce.assignments.problem import Assignment
from cohalg.reduce.assignments.quadratic import qap
from cohalg.reduce.assignments.relaxation import assignment
from cohalg.reduce.model import Model
from cohalg.reduce.programs.build import sdp
from cohalg.reduce.programs.constraints import entries
from cohalg.reduce.programs.expressions import Variables, semidefinite
from cohalg.reduce.programs.kronecker import kron

__all__ = [
    "Assignment",
    "Model",
    "ReducedProgram",
    "Variables",
    "assignment",
    "entries",
    "kron",
    "mincut",
    "partition",
    "qap",
    "sdp",
    "semidefinite",
]
