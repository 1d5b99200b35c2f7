"""Bound a QAP of one's own: place a ring of processes on a hypercube of processors.

Each of 16 processes talks to its two neighbours, and half as much to the two after them.
A message costs the number of links that it crosses.
"""

import numpy as np

import cohalg

points = np.arange(16)
step = np.roll(np.eye(16), 1, axis=1)
flow = 2 * step + step @ step
distance = np.array([[int(a ^ b).bit_count() for b in points] for a in points])

result = cohalg.qap(flow, distance)
print("lower bound:", result.lower)
print("upper bound:", result.upper_bound)
print("processor of each process:", result.permutation)

# The relaxation has a matrix of order 256. Symmetry leaves this much, for any solver.
model = cohalg.reduce.qap(flow, distance)
print(model)
bound = cohalg.solve(model)
print("safe bound:", bound.lower)

# A Gray code puts neighbours 1 link apart, and the next ones 2.
gray = points ^ (points >> 1)
assert result.lower_bound <= result.upper_bound <= (flow * distance[np.ix_(gray, gray)]).sum() == 64
assert np.isclose(bound.lower, result.lower_bound, rtol=1e-4)
