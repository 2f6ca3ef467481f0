"""What earlier releases pickled still loads, and gives the results that it gave then."""

import pickle
from pathlib import Path

import pytest

from eostab import Flag
from eostab.state import CUBE_QUANTITIES


@pytest.mark.parametrize(("source", "result"), [("table", "state"), ("fixed", "state"), ("model", "exact")])
def test_a_pickle_of_release_1_0(source, result):
    saved = pickle.loads(Path(__file__).with_name("release_1_0.pickle").read_bytes())
    state = saved[source].evaluate(*saved["point"])
    for name in CUBE_QUANTITIES:
        # Sums may be taken in another order than they were, and on another processor.
        assert getattr(state, name) == pytest.approx(getattr(saved[result], name), rel=1e-10), name
    assert (saved["fixed"].interpolation, saved["fixed"].out_of_range) == ("biquintic", "clamp")


def test_a_pickle_of_release_1_1():
    """Its `values` are plain numbers from that release. A State of Model computes most of them only when it is read."""
    saved = pickle.loads(Path(__file__).with_name("release_1_1.pickle").read_bytes())
    point, values = saved["point"], saved["values"]
    for state, expected, error in [
        (saved["exact"], values["exact"], 1e-10),
        (saved["model"].evaluate(*point), values["exact"], 1e-10),
        (saved["state"], values["state"], 0),
        # The table has two nodes on each axis, and is itself good to 0.4%.
        (saved["table"].evaluate(*point), values["state"], 1e-2),
        (saved["fixed"].evaluate(*point[:2]), values["state"], 1e-2),
    ]:
        found = {name: getattr(state, name) for name in ("pressure", "cv", "eta")} | {"dP_dX": state.dP_dX["c12"]}
        assert found == pytest.approx({name: expected[name] for name in found}, rel=error, abs=0)
    assert saved["average"].cv == pytest.approx(saved["model"].evaluate(*point[:2], {"abar": 12, "zbar": 6}).cv)
    assert saved["flags"].names[1] == ("partial_ionization", "unstable")
    assert saved["flag"] == Flag.PARTIAL_IONIZATION | Flag.UNSTABLE
