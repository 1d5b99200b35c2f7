"""Graph bandwidth: lower bounds, orderings, and the driver that runs them."""
