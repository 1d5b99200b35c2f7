"""Lower bounds from the edges between the two ends of an ordering."""
