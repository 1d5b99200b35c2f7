"""Graphs that a certificate only names, and proofs about them in exact arithmetic."""
