"""Relaxations, reduced by symmetry and to their face."""

from cohalg.reduce.cut import mincut
from cohalg.reduce.model import Model
from cohalg.reduce.problem import Assignment
from cohalg.reduce.quadratic import partition, qap
from cohalg.reduce.relaxation import assignment

__all__ = ["Assignment", "Model", "assignment", "mincut", "partition", "qap"]
