"""The simple components of a coherent algebra, and the map onto them."""
