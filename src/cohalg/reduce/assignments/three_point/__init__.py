"""The three-point relaxation. ``docs/mathematics.md`` states it, with its proof."""
