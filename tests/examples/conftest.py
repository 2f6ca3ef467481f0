"""Lets the tests import the examples."""

import sys

from support import ROOT

sys.path.append(str(ROOT / "examples"))
