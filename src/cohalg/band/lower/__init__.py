"""Lower bounds. Each method posts a proof to the board."""
