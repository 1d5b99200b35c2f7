"""Pictures of results, drawn with Matplotlib, which is an optional dependency."""
