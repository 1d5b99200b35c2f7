"""``python -m cohalg_cli``."""

from cohalg_cli.main import run

if __name__ == "__main__":
    run()
