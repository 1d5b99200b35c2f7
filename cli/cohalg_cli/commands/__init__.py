"""One module for each command. `cohalg_cli.app` lists them."""
