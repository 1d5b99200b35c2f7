"""Assignment problems and their relaxations."""
