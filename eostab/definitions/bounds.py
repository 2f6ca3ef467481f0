"""The constants that Model and the C kernel share: those of `stabilize`, the bounds of the flags, and tolerances.

Every number here with a name in capitals goes into kernel/constants.h. After a change, run `python -m tools.generate`.
"""

from typing import NamedTuple


class Guard(NamedTuple):
    """The parameters of `stabilize`. physics/stabilization.py has the formulas."""

    # The binding energy is left alone up to an onset, and never passes a cap. In cold matter both are shares of the
    # electrons' kinetic energy. A share of 1 would leave no pressure.
    cold_onset: float = 0.5
    latest_onset: float = 0.985
    # The cold cap lies this share of the way from the onset to 1, and at most `widest_cap` above the onset. The limit
    # leaves heavy ions pressure to spare.
    cap_share: float = 0.6
    widest_cap: float = 0.12
    # An onset that the ionised domain sets is raised by up to this share of itself, so that a table's cell which
    # straddles the domain's edge is unchanged too. The rise shrinks to nothing as the onset nears 1.
    edge_clearance: float = 0.4
    # (aⁿ + bⁿ)^(1/n) with this n is within 6% of the larger of a and b, and is smooth in the composition.
    smooth_maximum: float = 12
    # The bounded anharmonic term is never faded out, and gives each light ion a c_V of up to 11 k. A crystal of
    # hydrogen and iron is then bound up to this much more deeply at T = 0 than its liquid.
    bounded_allowance: float = 1.1
    # In hot matter the onset and the cap are these multiples of kT for each particle.
    hot_onset: float = 0.3
    hot_cap: float = 0.9
    # Beyond this r_s, and over this width, the cap begins to see the thermal part of the binding energy.
    thin_r_s: float = 0.45
    thin_width: float = 0.5
    # Latent heats, in kT an ion: those above the first are kept, and none ends below the second.
    latent_kept: float = 0.06
    latent_least: float = 0.02
    # Added to the latent heat where the fits' own is far below zero or much altered, to outweigh a table's error.
    latent_margin: float = 0.3
    # The anharmonic term is faded out once it gives the crystal this much entropy at melting, in k an ion. That is
    # more than any latent heat.
    fade_entropy: float = 2.0
    # A crystal gains up to this c_V at melting, in k an ion, if its latent heat is below −`dense_latent` and its r_s
    # below `dense_r_s` (ρY_e = 1e9 g/cm³). Mobile hydrogen has a negative c_V there, of down to −0.07 k.
    dense_heat: float = 0.0
    dense_latent: float = 0.5
    dense_r_s: float = 1.39e-3
    # A crystal is flagged when this share of its ions is too weakly coupled for the fits.
    weak_share: float = 0.01


GUARD = Guard()
# With `light_ions: mobile`. The values were found by sampling hydrogen with nickel and zinc, the hardest mixtures.
MOBILE_GUARD = GUARD._replace(
    # No allowance, so the cap leaves the ionised domain alone up to nickel. A lower cap keeps the matter stiff.
    bounded_allowance=1.0,
    cap_share=0.45,
    latest_onset=0.95,
    # Hydrogen's blend needs a change below ρY_e = 90 g/cm³, which must count as thin to be flagged.
    thin_r_s=0.306,
    thin_width=0.2,
    latent_margin=0.1,  # thin matter then stays stable in a melting band as narrow as 0.01
    dense_heat=2.0,
    weak_share=0.2,
)
SWITCH_ONSET = 0.02  # below this z, the switch exp(−1/z) is under 2e-22 and is taken as zero

# The bounds of the flags.
TRACE_SHARE = 1e-3  # species that together have a smaller number fraction raise no flag of their own
ATOMS_TEMPERATURE = 1e5  # K: a species may hold electrons below this times Z², unless ρY_e is over Z³ g/cm³
ATOMS_SHARE = 0.01  # of all particles: if fewer electrons may be bound, P is off by less than that
WEAKEST_CRYSTAL = 80  # a species with a smaller Γ is far outside the anharmonic fits, which were made near 175
RUNAWAY_SHARE = 0.009  # of c_V: just under 1%, so that a table's own error cannot hide a point that is over it
EXCHANGE_COUPLING = 175  # ions in a crystal stay apart however cold it gets, so Γ counts only up to melting
LIQUID_FIT_END = 200  # the largest Γ in the simulations behind the liquid's fit
SUPERCOOLED = 300  # the largest Γ to which a raised `gamma_melt` may carry the liquid without a flag
SCREENING_CHARGE = 92  # the largest ⟨Z⟩ at which the screening fits were made or checked
SOLID_SCREENING_RELATIVITY = 0.01  # the least p_F/(m_e c) of the crystal's screening fit
LIGHT_ION_CHARGE = 3  # a quantum crystal's screening fit fails below this Z
LIGHT_ION_SHARE = 0.1  # of the ions: that fit gives a light ion under a seventh of its c_V, so fewer do not matter
NEAR_MELTING_FACTOR = 2  # a negative latent heat is flagged within this factor of the melting temperature
NUCLEAR_DENSITY = 2.7e13  # g/cm³: a tenth of the density of nuclear matter
NEUTRON_DRIP = 4.3e11  # g/cm³: denser matter has free neutrons (Baym, Pethick & Sutherland 1971)
LEAST_TESTED_DENSITY, GREATEST_TESTED_DENSITY = 1e-12, 1e15  # ρY_e of the reference data, g/cm³
LEAST_TESTED_T, GREATEST_TESTED_T = 1e3, 1e13  # K

# Mass fractions that sum to 1 within this are taken as rounded, and normalised. The 1e-12 lets 0.333333 × 3 pass.
SUM_TOLERANCE = 1e-6 + 1e-12
FRACTION_ROUNDING = 1e-12  # 1 − x − y can fall this far outside its range
# Up to this step in ln ρ and ln T, which is 16 nodes a decade, a polynomial of degree 7 over two steps is more accurate
# than two of degree 5. kernel/patches.c makes them.
FINE_STEP = 0.145
NEVER_FREEZES = 1e100  # `gamma_melt` of a table that is liquid throughout
