"""One-call bounds for problems of assignment type."""
