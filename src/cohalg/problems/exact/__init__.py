"""The method ``exact``: orbital branching until the optimum of an assignment is proved."""
