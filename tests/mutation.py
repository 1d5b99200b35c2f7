"""Damaging a certificate at random."""

import copy

JUNK = [None, True, -1, 0.5, 10**30, "", [], {}, [[]], float("nan")]


def mutate(content, rng):
    """Raise the claim, or change one value, chosen by a random walk down from the top."""
    if rng.random() < 0.25 and type(content.get("lower")) is int:
        content["lower"] += rng.randrange(2)
        for key in ("width", "threshold"):
            if type(proof := content.get("proof")) is dict and type(proof.get(key)) is int:
                proof[key] += 1
        return
    holder, key = (
        content,
        rng.choice(["proof"] * 20 + ["graph"] * 3 * ("graph" in content) + list(content)),
    )
    while key in holder if type(holder) is dict else True:
        if type(value := holder[key]) in (list, dict) and value and rng.random() < 0.9:
            holder, key = value, rng.choice([*value] if type(value) is dict else range(len(value)))
            continue
        action = rng.random()
        if action < 0.1:
            holder[key] = copy.deepcopy(rng.choice(JUNK))
        elif type(value) is int:
            holder[key] += rng.choice([-2, -1, 1, 2])
        elif type(value) is float:
            holder[key] *= rng.choice([-1, 0, 0.99, 1.01, 3])
        elif type(value) is list and action < 0.6:
            rng.shuffle(value)
        else:
            del holder[key]
        return
