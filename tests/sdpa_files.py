"""Writing SDPA files, for the tests and the benchmarks."""

import itertools

import numpy as np


def write(path, sizes, sides, lines, seed=None):
    """Write the lines (matrix, block, row, column, value), shuffled if there is a seed."""
    if seed is not None:
        lines = [lines[k] for k in np.random.default_rng(seed).permutation(len(lines))]
    head = [[len(sides)], [len(sizes)], sizes, sides]
    path.write_text("".join(" ".join(map(str, line)) + "\n" for line in [*head, *lines]))
    return path


def write_dense(path, sizes, sides, matrices):
    """Write matrices that are each a list of square blocks."""
    lines = [
        (k, b, i + 1, j + 1, block[i, j])
        for k, blocks in enumerate(matrices)
        for b, block in enumerate(blocks, 1)
        for i, j in np.argwhere(np.triu(block)).tolist()
    ]
    return write(path, sizes, sides, lines, seed=0)


def write_hamming_theta(path, length, distances, seed=0):
    """Lovász's theta of the binary words at these distances, in a random order throughout."""
    rng, n = np.random.default_rng(seed), 2**length
    words = rng.permutation(n).tolist()
    pairs = list(itertools.combinations_with_replacement(range(1, n + 1), 2))
    edges = [(i, j) for i, j in pairs if (words[i - 1] ^ words[j - 1]).bit_count() in distances]
    trace, *numbers = (rng.permutation(len(edges) + 1) + 1).tolist()
    lines = [(0, 1, i, j, 1) for i, j in pairs] + [(trace, 1, i, i, 1) for i in range(1, n + 1)]
    lines += [(k, 1, i, j, 1) for k, (i, j) in zip(numbers, edges, strict=True)]
    return write(path, [n], [int(k == trace) for k in range(1, len(edges) + 2)], lines, seed)
