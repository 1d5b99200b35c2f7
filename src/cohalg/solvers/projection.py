"""The nearest point of a model's semidefinite cone."""

from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from cohalg._arrays import Floats
from cohalg.reduce.model import Model


class FaceProjection:
    """Project onto the span of the cone. Blocks of one shape are stacked, and cost one call."""

    def __init__(self, model: Model) -> None:
        starts = np.cumsum([0] + [len(cone.face) ** 2 for cone in model.cones])
        by_shape = defaultdict(list)
        for index, cone in enumerate(model.cones):
            by_shape[cone.face.shape].append(index)
        self._stacks: list[tuple[slice, Floats]] = []
        rows, weights, done = [], [], 0
        for (size, order), members in by_shape.items():
            faces = np.stack([model.cones[index].face for index in members])
            span = slice(done, done := done + len(members) * size**2)
            self._stacks.append((span, faces if len(members) > 1 else faces[0]))
            rows.append((starts[members, None] + np.arange(size**2)).ravel())
            weights.append(np.repeat([float(model.blocks[i].multiplicity) for i in members], order))
        self._forth = sparse.csr_array(model.to_blocks[np.concatenate(rows)])
        self._back = sparse.csr_array(self._forth.T)
        self._weights = np.sqrt(np.concatenate(weights))
        self._trace = model.fixed_trace

    def __call__(self, point: Floats) -> Floats:
        entries = self._forth @ point
        for span, faces in self._stacks:
            inner = faces.mT @ entries[span].reshape(*faces.shape[:-1], -1) @ faces
            entries[span] = (faces @ inner @ faces.mT).ravel()
        return np.asarray(self._back @ entries)


class ConeProjection(FaceProjection):
    """Project onto the cone, and onto its one possible trace if the model has only one."""

    def __call__(self, point: Floats) -> Floats:
        entries = self._forth @ point
        spectra = []
        for span, faces in self._stacks:
            inner = faces.mT @ entries[span].reshape(*faces.shape[:-1], -1) @ faces
            # On one small block, NumPy's wrapper would take as long as the work.
            spectra.append(np.linalg.eigh(inner) if inner.ndim > 2 else lapack.dsyevd(inner)[:2])
        roots = np.sqrt(self._clip(np.concatenate([values.ravel() for values, _ in spectra])))
        done = 0
        for (span, faces), (values, vectors) in zip(self._stacks, spectra, strict=True):
            scales = roots[done : done + values.size].reshape(*values.shape[:-1], 1, -1)
            half = faces @ (vectors * scales)
            entries[span] = (half @ half.mT).ravel()
            done += values.size
        return np.asarray(self._back @ entries)

    def _clip(self, values: Floats) -> Floats:
        """Project the eigenvalues onto the orthant, or onto the simplex that the trace defines."""
        if self._trace is not None:
            order = np.argsort(-values / self._weights)
            weights = self._weights[order]
            shifts = ((weights * values[order]).cumsum() - self._trace) / (weights**2).cumsum()
            values = values - shifts.max() * self._weights
        return np.maximum(values, 0)
