"""One row of each data file, computed from the columns that are its inputs."""

from functools import partial

from oracle import crystal, exchange, liquid, screening
from oracle.arithmetic import mp
from oracle.composition import charged_species, mean
from oracle.constants import ATOMIC_MASS
from oracle.electrons import electron_gas
from oracle.free_energy import PRESETS, melting_temperature
from oracle.parameters import ion_parameters
from oracle.states import composition_derivatives, differentiate, state

# The columns that, where a file has them, choose the model.
OPTIONS = ("preset", "lattice", "melting", "solid_mixing")


def single_terms(r_s, gamma_e, Z, A):
    """Each term of terms.csv at one point, as a function of no arguments."""
    gamma, eta, R_S = ion_parameters(r_s, gamma_e, Z, A)
    terms = {
        "ocp_liquid": partial(liquid.classical_liquid, gamma),
        "quantum_liquid_bc2022": partial(liquid.quantum_bc2022, eta, R_S),
        "screening_liquid": partial(screening.liquid_screening, r_s, gamma_e, Z),
        "xc_nonrelativistic": partial(exchange.nonrelativistic, r_s, gamma_e),
        "xc_relativistic_blend": partial(exchange.relativistic_blend, r_s, gamma_e),
    }
    for lattice in crystal.LATTICES:
        terms[f"harmonic_{lattice}"] = partial(crystal.harmonic, gamma, eta, lattice)
    for variant in ("classical", "pc2010", "bc2022"):
        terms[f"anharmonic_{variant}"] = partial(crystal.ANHARMONIC[variant], gamma, eta)
    for variant in ("pc2000", "pc2010"):
        for lattice in crystal.LATTICES:
            term = partial(screening.solid_screening, r_s, gamma, eta, Z, variant, lattice)
            terms[f"screening_solid_{variant}_{lattice}"] = term
    return terms


def term_results(row):
    r_s, gamma_e, Z, A = (mp.mpf(float(row[name])) for name in ("rs", "gamma_e", "Z", "A"))

    def free_energy(density, temperature):
        closer = mp.cbrt(density)
        return single_terms(r_s / closer, gamma_e * closer / temperature, Z, A)[row["term"]]()

    return differentiate(free_energy)._asdict()


def electron_results(row):
    return electron_gas(float(row["rho_ye"]) / ATOMIC_MASS, mp.mpf(float(row["T"])))._asdict()


def melting_temperature_of(row):
    ions, ions_per_nucleon = charged_species(row["composition"])
    n_e = float(row["rho"]) * ions_per_nucleon * mean(ions, lambda Z: Z) / ATOMIC_MASS
    return melting_temperature(n_e, ions, PRESETS[row["preset"]])


def state_results(row):
    """With the composition derivatives, if the row names a `species`."""
    point = float(row["rho"]), float(row["T"]), row["composition"]
    options = {name: row[name] for name in OPTIONS if name in row}
    results = {"melting_temperature": melting_temperature_of(row)} if "melting_temperature" in row else {}
    results |= state(*point, **options)
    if "species" in row:
        results["species"] = row["species"]
        results |= composition_derivatives(*point, row["species"], results["phase"], **options)
    return results


def results_of(row):
    """The computed columns of a row of any file, as the text that the file holds: 15 digits."""
    compute = term_results if "term" in row else electron_results if "rho_ye" in row else state_results
    return {
        name: value if isinstance(value, str) else mp.nstr(value, 15, min_fixed=0, max_fixed=0)
        for name, value in compute(row).items()
    }
