"""Graphs: from edges, from other libraries, and from the parameters of a family."""
