"""Writing certificates of QAP, partition and cut bounds. `cohalg.certify` checks them."""
