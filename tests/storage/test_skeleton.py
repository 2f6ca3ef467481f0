"""The layout of a file depends on its description alone."""

import time

import numpy as np

from eostab.storage.skeleton import Group, Variable, make_skeleton


def test_the_clock_plays_no_part():
    variables = {"x": Variable("<f8", ("x",), {}, np.arange(2.0)), "y": Variable("<f8", ("x", "bare"), {"units": "1"})}
    groups = dict.fromkeys(("/", "inner"), Group({"x": 2, "bare": 3}, variables, {"title": "a test"}))
    first = make_skeleton(groups)
    time.sleep(1.05)  # HDF5's times are whole seconds
    assert make_skeleton(groups) == first
