"""A user's own semidefinite program."""
