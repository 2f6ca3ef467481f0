import pytest

from eostab import Model


@pytest.mark.parametrize(("given", "asked"), [("h1", "prot"), ("prot", "h1")])
def test_protons_and_hydrogen_stand_for_each_other(given, asked):
    derivatives = Model().evaluate(1.0, 1e7, {given: 0.7, "he4": 0.3}).dP_dX
    assert derivatives[asked] == derivatives[given]
    assert list(derivatives) == [given, "he4"]
    with pytest.raises(KeyError, match="mass fraction of 0"):
        derivatives["c12"]
