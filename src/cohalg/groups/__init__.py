"""Permutation groups, computed by GAP. No other layer imports Sage."""
