"""The masses of neutral atoms."""

from functools import cache

from eostab.composition.names import elements

# In m_u, and the energy of m_u in MeV: CODATA 2018.
_NEUTRON_MASS = 1.00866491595
_MASS_UNIT_ENERGY = 931.49410242


@cache
def atomic_mass(charge: int, mass_number: int) -> float:
    """The mass of a neutral atom, or of the neutron, in m_u.

    `periodictable` has some 2900 nuclides. For any other, the liquid-drop formula continues from the nearest isotope
    that it has.
    """
    if not charge:
        return _NEUTRON_MASS
    element = next(element for element in elements().values() if element.number == charge)
    nearest = min(element.isotopes, key=lambda known: abs(known - mass_number))
    gained = _binding_energy(charge, mass_number) - _binding_energy(charge, nearest)
    return float(element[nearest].mass + (mass_number - nearest) * _NEUTRON_MASS - gained / _MASS_UNIT_ENERGY)


def _binding_energy(Z: int, A: int) -> float:
    """Weizsäcker's volume, surface, Coulomb and asymmetry terms, in MeV."""
    return 15.75 * A - 17.8 * A ** (2 / 3) - 0.711 * Z * (Z - 1) / A ** (1 / 3) - 23.7 * (A - 2 * Z) ** 2 / A
