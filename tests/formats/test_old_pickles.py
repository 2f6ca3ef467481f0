"""What eostab 1.0 pickled still loads, and gives the results that it gave then."""

import pickle
from pathlib import Path

import pytest

from eostab.state import CUBE_QUANTITIES


@pytest.mark.parametrize(("source", "result"), [("table", "state"), ("fixed", "state"), ("model", "exact")])
def test_a_pickle_of_release_1_0(source, result):
    saved = pickle.loads(Path(__file__).with_name("release_1_0.pickle").read_bytes())
    state = saved[source].evaluate(*saved["point"])
    for name in CUBE_QUANTITIES:
        # Sums may be taken in another order than they were, and on another processor.
        assert getattr(state, name) == pytest.approx(getattr(saved[result], name), rel=1e-10), name
    assert (saved["fixed"].interpolation, saved["fixed"].out_of_range) == ("biquintic", "clamp")
