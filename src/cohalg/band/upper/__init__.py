"""Upper bounds: heuristics that find narrow orderings."""
