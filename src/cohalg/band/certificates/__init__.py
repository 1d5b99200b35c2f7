"""Writing bandwidth certificates. `cohalg.certify` checks them."""
