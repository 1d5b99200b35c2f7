"""How soon ``--method branch`` passes the paper's ``fix``: ``python benchmarks/branching.py``."""

import cohalg
from common import ROWS, family, show


def main() -> None:
    """Stop as soon as branching has passed both the paper's bound and cohalg's own ``fix``."""
    rows = []
    for row in ROWS:
        paper = row["paper"]["fix"]
        if paper is None or paper >= row["reached"]["lower"]:
            continue

        def stop(step: cohalg.Progress, paper: int = paper) -> None:
            if step.lower_method == "branch" and step.lower > paper:
                raise KeyboardInterrupt

        try:
            result = cohalg.bandwidth(family(row["graph"]), "branch", time_limit=60, progress=stop)
        except cohalg.Interrupted as interruption:
            result = interruption.result
        rows.append([row["graph"], paper, result.lower, result.lower_method, result.seconds])
    show("Branching, until it passes the paper", ["graph", "paper", "cohalg", "by", "s"], rows)


if __name__ == "__main__":
    main()
