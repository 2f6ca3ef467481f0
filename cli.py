"""Run the `eostab` commands from a checkout: `python cli.py build configs/white_dwarf.yaml`."""

from eostab.cli import main

if __name__ == "__main__":
    main()
