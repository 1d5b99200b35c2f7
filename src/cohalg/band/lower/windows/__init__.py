"""Lower bounds from the window of places that each vertex can still take."""
