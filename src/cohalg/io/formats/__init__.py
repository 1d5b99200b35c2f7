"""The formats of graph files, one a module. `registry` lists them."""
