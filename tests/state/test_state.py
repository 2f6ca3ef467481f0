"""What a State gives, in what forms, and that a caller cannot spoil it."""

import pickle

import numpy as np
import pytest
from matplotlib.mathtext import MathTextParser

import eostab
from eostab import Flag, InputError, State, decode_flags
from eostab.state import COMPOSITION_DERIVATIVES, CUBE_QUANTITIES, QUANTITIES

CO = {"c12": 0.5, "o16": 0.5}


@pytest.fixture(scope="module", params=["model", "table", "species table"])
def eos(request, shipped_table, tmp_path_factory):
    if request.param == "species table":
        grid = {
            name: {"min": low, "max": low + 4, "points_per_decade": 3} for name, low in (("log_rho", 4), ("log_T", 5))
        }
        config = {"grid": grid, "composition": {"species": ["he4", "c12", "o16"]}}
        path = eostab.build_table(config, tmp_path_factory.mktemp("state") / "species.nc", jobs=1, progress=False)
        return eostab.open_table(path)
    return eostab.Model() if request.param == "model" else eostab.open_table(shipped_table("white_dwarf"))


def inputs():
    """A crystal and a liquid."""
    return np.array([1e7, 1e6]), np.array([1e6, 1e8]), {"c12": np.array([0.5, 0.25]), "o16": np.array([0.5, 0.75])}


def arrays_of(state, name):
    value = getattr(state, name)
    return list(value.values()) if name in COMPOSITION_DERIVATIVES else [value]


@pytest.mark.parametrize("order", [1, -1], ids=["forwards", "backwards"])
@pytest.mark.parametrize("call", ["evaluate", "invert"])
def test_changing_an_input_or_a_result_changes_nothing_else(eos, call, order):
    def solve(rho, T, composition):
        if call == "evaluate":
            return eos.evaluate(rho, T, composition)
        return eos.invert(composition, rho=rho, entropy=eos.evaluate(rho, T, composition).entropy, guess=T)

    rho, T, composition = inputs()
    expected, state = solve(*inputs()), solve(rho, T, composition)
    for array in (rho, T, *composition.values()):
        array *= 0.1
    names = [*QUANTITIES, *(COMPOSITION_DERIVATIVES if getattr(eos, "any_mixture", True) else ())]
    for name in names[::order]:
        np.testing.assert_array_equal(arrays_of(state, name), arrays_of(expected, name), err_msg=name)
        for array in arrays_of(state, name):
            array[:] = 7


def test_a_change_stays_with_its_own_quantity_through_a_pickle(eos):
    state, expected = eos.evaluate(*inputs()), eos.evaluate(*inputs())
    state.pressure *= 0.5
    twin = pickle.loads(pickle.dumps(state))
    np.testing.assert_array_equal(twin.pressure, expected.pressure / 2)
    for name in QUANTITIES.keys() - {"pressure"}:
        np.testing.assert_array_equal(getattr(twin, name), getattr(expected, name), err_msg=name)


def test_derivatives_by_composition_take_any_spelling_and_are_pickled():
    state = eostab.Model().evaluate(1e6, 1e7, {"Helium-4": 0.5, "12C": 0.5})
    assert list(state.dP_dX) == ["he4", "c12"]
    assert state.dP_dX["alpha"] == state.dP_dX["He4"] == pickle.loads(pickle.dumps(state)).dP_dX["he4"]
    assert "o16" not in state.dP_dX and None not in state.dP_dX
    with pytest.raises(KeyError, match="he4, c12"):
        state.de_dX["o16"]
    with pytest.raises(TypeError):
        state.dF_dX["he4"] = 0


def test_a_source_that_cannot_be_pickled_leaves_its_values_and_its_refusals():
    def source(name):
        if name == "de_dX":
            raise InputError("not from this table")
        return {"dP_dX": {"he4": 2.0}, "ye": 0.5}.get(name)

    twin = pickle.loads(pickle.dumps(State({"rho": 2.0, "pressure": 4.0, "energy": 1.0}, source)))
    assert (twin.dP_dX["alpha"], twin.ye, twin.enthalpy) == (2, 0.5, 3)
    with pytest.raises(InputError, match="not from this table"):
        twin.de_dX  # noqa: B018
    with pytest.raises(AttributeError, match="does not hold abar"):
        twin.abar  # noqa: B018
    with pytest.raises(AttributeError, match="did you mean 'pressure'"):
        twin.presure  # noqa: B018


@pytest.mark.parametrize(("name", "hint"), [("P", "pressure"), ("Gamma", "coupling' or 'gamma1"), ("Gamma1", "gamma1")])
def test_a_usual_symbol_gets_the_right_hint(name, hint):
    with pytest.raises(AttributeError, match=f"did you mean '{hint}'"):
        getattr(State({}), name)


def test_the_advice_for_a_temperature_of_zero_works(eos):
    with pytest.raises(InputError, match="for cold matter") as refusal:
        eos.evaluate(1e6, 0, CO)
    coldest = float(str(refusal.value).split()[-2])
    assert eos.evaluate(1e6, coldest, CO).pressure == pytest.approx(eos.evaluate(1e6, 1e5, CO).pressure, rel=1e-3)


def test_the_derivatives_at_constant_energy_give_the_sound_speed(eos):
    """c² = ∂P/∂ρ + (P/ρ²) ∂P/∂e, since de = P dρ/ρ² at constant entropy; and ∂P/∂e = ρ (Γ₃ − 1)."""
    s = eos.evaluate(*inputs())
    np.testing.assert_allclose(s.dP_drho_e + s.pressure / s.rho**2 * s.dP_de, s.sound_speed**2, rtol=1e-12)
    np.testing.assert_allclose(s.dP_de, s.rho * (s.gamma3 - 1), rtol=1e-12)


def test_a_state_as_a_dict_a_frame_and_a_dataset(eos):
    state = eos.evaluate([[1e5], [1e7]], [1e6, 1e7, 1e8], CO)
    values, frame, dataset = state.to_dict(), state.to_dataframe(), state.to_xarray(dims=("zone", "time"))
    assert list(values) == list(frame) == list(dataset)
    assert set(values) >= {*CUBE_QUANTITIES, "ye", "abar", "zbar", "latent_heat"} and "dP_dabar" not in values
    assert values["cv"][1, 2] == frame.cv[1, 2] == dataset.cv.isel(zone=1, time=2) == eos.evaluate(1e7, 1e8, CO).cv
    assert frame.attrs["units"]["cv"] == dataset.cv.units == "erg g-1 K-1"
    assert dict(zip(dataset.flags.flag_meanings.split(), dataset.flags.flag_masks, strict=True))["unstable"] == 512
    np.testing.assert_array_equal(eos.evaluate(frame.rho, frame["T"], CO).cv, frame.cv)

    values["cv"][:] = dataset["cv"][:] = 0
    assert state.cv.all()


def test_forms_of_one_point_of_none_and_of_chosen_quantities(eos):
    point = eos.evaluate(1e6, 1e7, CO)
    assert point.to_dict("T") == {"T": 1e7}
    assert point.to_dataframe(["T", "rho"]).to_numpy().tolist() == [[1e7, 1e6]]
    assert point.to_xarray().ye == pytest.approx(0.5)
    assert len(eos.evaluate([], 1e7, CO).to_dataframe()) == 0
    with pytest.raises(InputError, match="did you mean 'gamma1'"):
        point.to_dict(["gama1"])
    with pytest.raises(InputError, match="one name for each dimension"):
        point.to_xarray(dims="zone")


def test_forms_of_a_derivative_by_composition():
    state = eostab.Model().evaluate([1e6, 1e7, 1e8], 1e7, CO)
    np.testing.assert_array_equal(state.to_dataframe("dP_dX").dP_dX_o16, state.dP_dX["o16"])
    np.testing.assert_array_equal(state.to_xarray("dP_dX").dP_dX.sel(species="o16"), state.dP_dX["o16"])


def test_reprs_show_values_and_the_names_of_flags():
    model = eostab.Model()
    assert "rho=1e+06, T=1e+07, pressure=2.54" in repr(model.evaluate(1e6, 1e7, CO))
    assert "flags=partial_ionization" in repr(model.evaluate(1e-6, 1e4, CO))
    text = repr(model.evaluate([1e-6, *[1e6] * 99], [1e4, *[1e7] * 99], CO))
    assert "[1e-06 1e+06 1e+06 ... 1e+06 1e+06 1e+06] g cm-3" in text and "ok at 99, partial_ionization at 1" in text


def test_every_symbol_can_be_drawn():
    parser = MathTextParser("path")
    assert parser.parse(" ".join(label.symbol for label in (QUANTITIES | COMPOSITION_DERIVATIVES).values())).width > 0


def test_decoding_flags():
    flags = np.array([[0, 1], [513, 1 << 18]], np.uint32)
    for decoded in map(decode_flags, (flags, flags.astype(float), flags.tolist(), State({"flags": flags}))):
        assert decoded.counts == {"partial_ionization": 2, "unstable": 1, "too_hot": 1}
        assert decoded.names.tolist() == [
            [(), ("partial_ionization",)],
            [("partial_ionization", "unstable"), ("too_hot",)],
        ]
        assert decoded.masks["unstable"].tolist() == decoded[Flag.UNSTABLE].tolist() == [[False, False], [True, False]]
        assert decoded.ok.sum() == 1 and not decoded["CLAMPED"].any()
    assert decode_flags(np.uint16(512)).names == ("unstable",)
    assert decode_flags([]).counts == {}


@pytest.mark.parametrize("flags", [[0.5], [np.nan], [-1], [1 << 30], [1 << 40], "ok", None, np.ma.array([1], mask=[1])])
def test_what_is_no_flags(flags):
    with pytest.raises(InputError, match="flags"):
        decode_flags(flags)


def test_flag_takes_one_point_and_explains_an_array():
    assert Flag(np.uint32(513)) == Flag(np.array(513)) == Flag.UNSTABLE | Flag.PARTIAL_IONIZATION
    with pytest.raises(InputError, match="decode_flags"):
        Flag(np.array([0, 1]))
