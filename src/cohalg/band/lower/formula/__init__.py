"""Lower bounds from a SAT solver."""
