"""Prints requirements from pyproject.toml for `pip install -r`, which then does not compile eostab again."""

import argparse
import sys
import tomllib
from pathlib import Path

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("extras", nargs="*", help="the extras whose requirements are printed")
parser.add_argument("--lowest", action="store_true", help="add eostab's own, and pin all to their lowest versions")
arguments = parser.parse_args()

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))["project"]
requirements = [line for extra in arguments.extras for line in project["optional-dependencies"][extra]]
if arguments.lowest:
    requirements += project["dependencies"]
    if unbounded := [line for line in requirements if ">=" not in line]:
        sys.exit(f"no lowest version is declared for {', '.join(unbounded)}")
    requirements = [line.replace(">=", "==") for line in requirements]
print("\n".join(requirements))
