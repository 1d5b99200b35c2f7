"""Permutation groups, computed by GAP and bliss. No other layer imports Sage."""
