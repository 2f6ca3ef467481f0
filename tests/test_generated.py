"""The C, the Fortran and the manual say what eostab/definitions says, and that keeps what was released."""

import pytest

from eostab import Flag
from eostab.definitions import bounds
from eostab.definitions.codes import PAIRS, Policy, Status
from eostab.definitions.quantities import EXTRAS, KERNEL_QUANTITIES
from tools import generate

RELEASED = {
    "quantities": (
        KERNEL_QUANTITIES,
        "rho T free_energy pressure energy entropy enthalpy cv cp chi_rho chi_T gamma1 gamma3 grad_ad sound_speed "
        "sound_speed_relativistic dP_drho dP_dT de_drho eta coupling solid_fraction ye abar zbar latent_heat "
        "lepton_density electron_pressure gas_pressure deta_drho deta_dT dP_dabar dP_dzbar de_dabar de_dzbar",
    ),
    "flags": (
        [Flag(1 << bit).name for bit in range(len(Flag))],
        "PARTIAL_IONIZATION SCREENING_RANGE QUANTUM_LIQUID ION_EXCHANGE LIGHT_ION_CRYSTAL ANHARMONIC_RANGE "
        "NEGATIVE_ENTROPY NEGATIVE_LATENT_HEAT UNTESTED_RANGE UNSTABLE STABILIZED CLAMPED OUT_OF_RANGE NO_SOLUTION "
        "INVALID_INPUT NUCLEAR_DENSITY DEGENERATE_NEUTRONS TOO_COLD TOO_HOT TOO_THIN TOO_DENSE NORMALIZED "
        "ROUGH_AVERAGE",
    ),
    "statuses": (
        [Status(number).name for number in (*range(12), *range(16, 23))],
        "OK NO_SOLUTION COMPOSITION_OUT_OF_RANGE T_OUT_OF_RANGE RHO_OUT_OF_RANGE COMPOSITION_NOT_SPANNED "
        "INVALID_COMPOSITION INVALID_INPUT TOO_COLD TOO_THIN TOO_HOT TOO_DENSE BAD_ARGUMENT NO_MEMORY DAMAGED_TABLE "
        "UNREADABLE_FILE NOT_A_TABLE NEWER_FORMAT NOT_IN_TABLE",
    ),
    "policies": ([Policy(number).name for number in range(len(Policy))], "ERROR CLAMP NAN FLOOR TOLERANT"),
    "pairs": (
        [",".join(pair) for pair in PAIRS],
        "rho,energy rho,pressure rho,entropy rho,enthalpy T,pressure T,enthalpy pressure,entropy pressure,enthalpy "
        "T,energy T,entropy",
    ),
    "extras": (
        EXTRAS,
        "WITH_ETA WITH_COUPLING WITH_MEANS WITH_LATENT_HEAT WITH_ELECTRONS WITH_AVERAGE_DERIVATIVES WITHOUT_FLAGS "
        "WITHOUT_ENTROPY",
    ),
}


def test_no_generated_block_is_stale():
    assert not [path for path, _ in generate.stale_files()], "run `python -m tools.generate`, and commit what it writes"


@pytest.mark.parametrize("kind", RELEASED)
def test_a_released_name_keeps_its_number(kind):
    """Compiled programs and written files depend on these. New names go after them."""
    names, released = RELEASED[kind][0], RELEASED[kind][1].split()
    assert list(names)[: len(released)] == released


@pytest.mark.parametrize("name", ["RUNAWAY_SHARE", "SUPERCOOLED"])
def test_a_bound_that_changes_in_python_alone_is_noticed(name, monkeypatch):
    monkeypatch.setattr(bounds, name, 1.01 * getattr(bounds, name))
    assert next(generate.stale_files())[0].name == "constants.h"
