"""The compiled inner loops of `cohalg.band.lower.prefixes.viable`."""

from cohalg._arrays import Ints
from cohalg._jit import compiled
from cohalg.band.lower.prefixes import Sets

PATIENCE = 200  # states after which a set counts as viable


@compiled
def viable_children(
    sets: Ints, adjacent: Ints, far: int, work: Ints, stack: Ints, out: Sets
) -> int:
    """Write the viable extensions to ``out``, and count them. ``far`` is n - k."""
    n, size, count = len(adjacent), sets.shape[1], 0
    seen, masks, untouched = work[0], work[1], work[2]
    for row in range(len(sets)):
        for w in range(n):  # which members w is adjacent to; negative for a member
            seen[w] = 0
        for i in range(size):
            for w in range(n):
                seen[w] |= adjacent[sets[row, i], w] << i
        for i in range(size):
            seen[sets[row, i]] = -1
        free = 0
        for w in range(n):
            if seen[w] == 0:
                untouched[free] = w
                free += 1
        for v in range(n):
            left = free - (seen[v] == 0)
            for i in range(free):
                left -= adjacent[v, untouched[i]]
            if seen[v] < 0 or left < far - size - 1:
                continue
            outside = 0
            for w in range(n):
                if seen[w] >= 0 and w != v:
                    masks[outside] = seen[w] | adjacent[v, w] << size
                    outside += 1
            if _viable(masks, outside, size + 1, far, stack):
                place = 0
                for i in range(size):
                    place += sets[row, i] < v
                    out[count, i + (sets[row, i] > v)] = sets[row, i]
                out[count, place] = v
                count += 1
    return count


@compiled
def _viable(masks: Ints, outside: int, size: int, far: int, stack: Ints) -> bool:
    """Search for an order of the set backwards, by taking members away.

    ``masks`` holds each outside vertex's neighbours in the set, as bits. The slack of what is
    left, R, is |R| + (outside vertices with no neighbour in R) - far, and must stay at least 0.
    Only freeing an outside vertex raises it, so a move takes all of one's neighbours away. A
    move that takes a single member loses nothing, and is made at once.
    """
    stack[0], top = (1 << size) - 1, 1
    for _ in range(PATIENCE):
        if top == 0:
            return False
        top -= 1
        rest, before, freed = stack[top], -1, 0
        while rest != before:
            before, freed = rest, 0
            for w in range(outside):
                touched = masks[w] & rest
                if touched & (touched - 1) == 0:
                    rest ^= touched
                    freed += 1
        if freed >= min(far - 1, outside):
            return True
        slack, siblings = _bits(rest) + freed - far, top
        for w in range(outside):
            touched = masks[w] & rest
            if touched != 0 and _bits(touched) <= slack + 1:
                stack[top] = rest ^ touched
                twin = siblings
                while stack[twin] != stack[top]:
                    twin += 1
                top += twin == top
    return True


@compiled
def _bits(word: int) -> int:
    count = 0
    while word:
        word &= word - 1
        count += 1
    return count


@compiled
def normalise(
    sets: Sets, keys: Ints, starts: Ints, points: Ints, returns: Sets, work: Ints
) -> None:
    """Move each set down the chain, so that sets of one orbit nearly always end up equal.

    At each level, the point whose view of the set has the least hash goes to the first point.
    """
    size, marks, refined = sets.shape[1], work[0], work[1]
    for row in range(len(sets)):
        members = sets[row]
        for i in range(size):
            marks[i] = 1
        for level in range(len(starts) - 1):
            for i in range(size):
                view = marks[i]
                for j in range(size):
                    view += keys[members[i], members[j]] * marks[j]
                refined[i] = (view ^ view >> 29) * 6364136223846793005 | 1
            best, least = -1, 0
            for r in range(starts[level], starts[level + 1]):
                view = 0
                for j in range(size):
                    view += keys[points[r], members[j]] * refined[j]
                if best < 0 or view < least:
                    best, least = r, view
            for i in range(size):
                view = refined[i] + keys[points[best], members[i]]
                marks[i] = (view ^ view >> 31) * 6364136223846793005 | 1
                members[i] = returns[best, members[i]]
