"""Running tasks side by side, under a deadline. This layer knows no mathematics."""
