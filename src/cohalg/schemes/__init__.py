"""Graphs, coherent configurations and their Wedderburn maps."""
