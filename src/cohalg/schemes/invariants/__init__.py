"""Intersection numbers and characters."""
