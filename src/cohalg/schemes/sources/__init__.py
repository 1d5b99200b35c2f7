"""Where the structure of a coherent configuration comes from."""
