"""A table in JAX. Its derivatives are compared with differences of the table's own values."""

import numpy as np
import pytest

import eostab
from eostab.definitions.codes import PAIRS
from eostab.interop import jax_lookup
from eostab.interop.slopes import DIFFERENTIABLE, slopes

jax = pytest.importorskip("jax")
X = np.array([0.01, 0.1, 0.2, 0.3, 0.39])
CO = np.array([0, 0, 0, 0.4, 0.6])
TO_OXYGEN = np.array([0, 0, 0, -1.0, 1])


@pytest.fixture(scope="module", autouse=True)
def double_precision():
    jax.config.update("jax_enable_x64", True)


@pytest.fixture(scope="module")
def table(small_table):
    return eostab.open_table(small_table("species"))


def solve(table, given, first, second, X):
    if given == ("rho", "T"):
        return table.evaluate(first, second, X)
    return table.invert(X, **dict(zip(given, (first, second), strict=True)))


def assert_slopes_are_differences(table, given, first, second, X, step=1e-7, names=DIFFERENTIABLE):
    """Rounding at 1e-15 over the step, and an inversion's gain of up to 1e3 on it, leave 1e-5."""
    names = [name for name in names if name != "eta"]
    state = solve(table, given, [first], second, X)
    found = dict(zip(names, slopes(table, given, state, X, names, by_X=True), strict=True))
    for along in (np.r_[first, 0, 0 * X], np.r_[0, second, 0 * X], np.r_[0, 0, TO_OXYGEN]):
        ends = np.r_[first, second, X] + np.outer([-step, step], along)
        moved = solve(table, given, ends[:, 0], ends[:, 1], ends[:, 2:])
        for name, values in moved.to_dict(names).items():
            slope = along[along != 0] @ found[name][along != 0, 0]
            assert slope == pytest.approx(np.diff(values)[0] / (2 * step), 1e-4, 1e-5 * abs(values[0])), (name, along)
    return state


@pytest.mark.parametrize("given", [("rho", "T"), *PAIRS], ids="-".join)
def test_slopes_of_every_pair(table, given):
    assert_slopes_are_differences(table, given, *table.evaluate(1e7, 4e8, X).to_dict(given).values(), X)


@pytest.mark.parametrize("given", [("rho", "energy"), ("pressure", "entropy")], ids="-".join)
def test_slopes_in_the_latent_heat_gap_follow_the_melting_line(table, given):
    ends = table.evaluate(9e7, table.melting_temperature(9e7, CO) * np.array([1 - 1e-12, 1 + 1e-12]), CO)
    middle = [values.mean() for values in ends.to_dict(given).values()]
    assert 0.4 < assert_slopes_are_differences(table, given, *middle, CO, step=1e-8).solid_fraction < 0.6


@pytest.mark.parametrize(
    ("given", "first", "second", "total"),
    [(("rho", "T"), 1e3, 1e8, 1), (("rho", "T"), 1e6, 1e3, 1.005), (("rho", "energy"), 1e6, 1e10, 1)],
)
def test_slopes_where_the_policy_has_moved_the_point(small_table, given, first, second, total):
    table = eostab.open_table(small_table("species"), out_of_range="floor")
    assert assert_slopes_are_differences(table, given, first, second, total * X).flags & eostab.Flag.CLAMPED


def test_slopes_at_an_integrators_trial_fractions(small_table):
    table = eostab.open_table(small_table("species"), out_of_range="tolerant")
    trial = np.array([0.01, 0.1, 0.2, -0.019, 0.75])
    assert_slopes_are_differences(table, ("rho", "pressure"), 2e5, 3e22, trial, names=("T", "energy"))
    clipped = np.array([0.01, 0.1, -2.0, 0.3, 0.39])
    (by_input,) = slopes(table, ("rho", "T"), table.evaluate(1e6, 1e8, clipped), clipped, ["pressure"], by_X=True)
    assert np.isnan(by_input[2:]).tolist() == (clipped < 0).tolist()


def test_jit_vmap_and_grad_give_the_tables_numbers(table):
    look, rho = jax_lookup(table), np.array([1e5, 1e6, 1e7])
    state = table.evaluate(rho, 1e8, CO)
    found = jax.jit(jax.vmap(look, (0, None, None)))(rho, 1e8, CO)
    np.testing.assert_equal(jax.tree.map(np.asarray, found._asdict()), state.to_dict(found._fields))

    gradient = jax.jit(jax.vmap(jax.grad(lambda *inputs: look(*inputs).pressure, (0, 1, 2)), (0, None, None)))
    by_rho, by_T, by_X = gradient(rho, 1e8, CO)
    np.testing.assert_allclose([by_rho, by_T, *by_X.T], [state.dP_drho, state.dP_dT, *state.dP_dX.values()], 1e-14)


def test_forward_mode_through_an_inversion(table):
    look, state = jax_lookup(table, ("rho", "energy"), ["pressure", "cv"]), table.evaluate(1e6, 1e8, X)
    found = jax.jacfwd(lambda *given: look(*given, X, guess=1e8).pressure, (0, 1))(1e6, state.energy)
    np.testing.assert_allclose(found, [state.dP_drho_e, state.dP_de], 1e-9)


def test_a_derivative_that_does_not_exist_is_an_error(table, small_table):
    look, on_axis = jax_lookup(table), jax_lookup(eostab.open_table(small_table("carbon_oxygen")))
    for derivative, at in (
        (jax.grad(lambda T: look(1e6, T, X).cv), 1e8),
        (lambda T: jax.jvp(lambda T: look(1e6, T, X).cv, (T,), (1.0,)), 1e8),
        (jax.jit(jax.grad(lambda X: look(1e6, 1e8, X).entropy)), CO),
        (jax.grad(lambda X: on_axis(1e6, 1e7, X).pressure), CO[3:]),
        (jax.grad(jax.grad(lambda T: look(1e6, T, X).pressure)), 1e8),
    ):
        with pytest.raises((eostab.InputError, jax.errors.JaxRuntimeError, ValueError), match="derivative"):
            jax.block_until_ready(derivative(at))


def test_a_result_that_is_not_differentiated_may_be_used(table):
    look = jax_lookup(table, quantities=["energy", "cv"])

    def newton_step(T):
        state = look(1e6, T, {"C12": 0.4, "o16": 0.6})
        return state.energy / jax.lax.stop_gradient(state).cv

    assert jax.grad(newton_step)(1e8) == pytest.approx(1)


def test_bad_input_is_an_error(table):
    look = jax_lookup(table)
    with pytest.raises(eostab.OutOfRangeError):
        look(1e6, 1e12, X)
    with pytest.raises(eostab.InputError, match="neut, h1, he4, c12, o16"):
        look(1e6, 1e8, X[1:])
    with jax.enable_x64(False), pytest.raises(eostab.InputError, match="double precision"):
        look(1e6, 1e8, X)
