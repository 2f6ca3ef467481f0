"""Run the `eostab` commands from a checkout: `python cli.py build configs/white_dwarf.yaml`."""

if __name__ == "__main__":
    try:
        from eostab.cli import main

        main()
    except ModuleNotFoundError as error:
        raise SystemExit(f"Error: {error}. Install eostab as the README says, and use that environment.") from None
