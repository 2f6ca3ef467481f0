import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eostab import InputError, theory
from eostab.theory.arguments import RANGES

CRYSTAL = {"coupling": 200, "Tp_over_T": 2}
IONS = {"Z": 6, "x_r": 1}
ON_ARRAYS = {
    "susceptibility": {"y": 1, "x_r": 1},
    "mean_square_displacement": CRYSTAL,
    "debye_waller_factor": {"ka": 1} | CRYSTAL,
    "inelastic_structure_factor": {"ka": 1} | CRYSTAL,
    "electrostatic_energy": CRYSTAL,
    "crystal_screening": IONS | CRYSTAL,
    "crystal_screening_cv_limit": IONS | CRYSTAL,
    "liquid_screening": IONS | {"coupling": 1},
    "weak_coupling_expansion": {"coupling": 0.1},
}
GOOD = ON_ARRAYS | {
    "elastic_structure_factor": {"ka_max": 10} | CRYSTAL,
    "solve_hnc": IONS | {"coupling": 1},
    "melting_coupling": IONS | {"A": 12},
}


@pytest.mark.parametrize("name", GOOD)
def test_bad_numbers_are_refused_by_name(name):
    for key in GOOD[name]:
        for bad in np.nan, np.inf, -1, "many", 1j, [1, np.nan]:
            with pytest.raises(InputError, match=key):
                getattr(theory, name)(**GOOD[name] | {key: bad})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: theory.matching_wavenumber(lattice="hcp"), "lattice must be one of bcc, fcc"),
        (lambda: theory.crystal_screening(6, 1, 200, inelastic="piecewize"), "did you mean 'piecewise'"),
        (lambda: theory.electrostatic_energy(200, inelastic="none"), "inelastic must be one of"),
        (lambda: theory.crystal_screening([6, 8], 1, [200, 300, 400]), "do not broadcast"),
        (lambda: theory.crystal_screening_cv_limit(6, 1, 200, 0), "Tp_over_T = 0.0"),
        (lambda: theory.liquid_screening(6, 1, 10, method=None), "method must be one of"),
        (lambda: theory.solve_hnc(2000), "between 0.01 and 1000"),
        (lambda: theory.solve_hnc([1, 2]), "one number"),
        (lambda: theory.solve_hnc(1, Z=6), "both Z and x_r"),
        (lambda: theory.weak_coupling_expansion(2), "coupling = 2.0"),
        (lambda: theory.weak_coupling_expansion(0.1, terms=4), "terms must be"),
        (lambda: theory.melting_coupling(A=12), "need Z and x_r"),
        (lambda: theory.melting_coupling(search=(300, 100)), "the lower first"),
        (lambda: theory.melting_coupling(screening="no"), "True or False"),
        (lambda: theory.melting_coupling(preset="pc1998"), "preset must be one of"),
    ],
)
def test_bad_choices_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize("name", ON_ARRAYS)
def test_arrays_give_what_scalars_give(name):
    function, good = getattr(theory, name), ON_ARRAYS[name]
    first = next(iter(good))
    values = good[first] * np.array([[1.0], [3.0]])
    one_by_one = [function(**good | {first: value}) for value in values.ravel()]
    assert all(isinstance(part, float) for part in (one_by_one[0] if isinstance(one_by_one[0], tuple) else one_by_one))
    np.testing.assert_allclose(np.array(function(**good | {first: values}))[..., 0].T, one_by_one, rtol=1e-14)
    assert np.size(function(**good | {first: []})) == 0


def anywhere(name):
    lowest, highest = RANGES[name]
    return st.floats(-60, 60).map(lambda power: float(np.clip(10**power, lowest, highest)))


@given(st.sampled_from([1, 92]), anywhere("x_r"), anywhere("coupling"), anywhere("Tp_over_T"))
def test_screening_lowers_the_free_energy_for_any_accepted_input(Z, x_r, coupling, eta):
    assert -np.inf < theory.crystal_screening(Z, x_r, coupling, eta) < 0
    assert np.isfinite(theory.crystal_screening_cv_limit(Z, x_r, coupling, eta))
    assert np.isfinite(theory.electrostatic_energy(coupling, eta))
