"""Random inputs for the data files. Each function takes a `random.Random`, and yields rows of inputs without end."""

from decimal import Decimal

from oracle.arithmetic import mp
from oracle.composition import charged_species, mean
from oracle.constants import ATOMIC_MASS
from oracle.free_energy import MELTING_COUPLING, mean_coupling
from oracle.rows import melting_temperature_of, single_terms

MIXTURES = (
    *("h1:1", "he4:1", "c12:1", "o16:1", "fe56:1"),
    *("h1:0.7 he4:0.28 o16:0.02", "he4:0.5 c12:0.5", "c12:0.5 o16:0.5", "c12:0.3 o16:0.68 ne22:0.02"),
    *("o16:0.6 ne20:0.3 mg24:0.1", "si28:0.4 fe54:0.1 ni56:0.5"),
)
NETWORK = "neut h1 he3 he4 c12 n14 o16 ne20 mg24 si28 s32 ar36 ca40 ti44 cr48 cr56 fe52 fe54 fe56 ni56"


def log_uniform(rng, lowest, highest):
    """Between two powers of ten, rounded to six digits."""
    return float(f"{10 ** rng.uniform(lowest, highest):.5e}")


def coupling_of(row):
    ions, ions_per_nucleon = charged_species(row["composition"])
    return mean_coupling(row["rho"] * ions_per_nucleon * mean(ions, lambda Z: Z) / ATOMIC_MASS, row["T"], ions)


def is_usable(row):
    """In the ionised domain, and not so near melting that rounding could choose the phase."""
    ions, ions_per_nucleon = charged_species(row["composition"])
    Z2 = mean(ions, lambda Z: Z * Z)
    ionised = row["T"] > 1e6 * Z2 or row["rho"] > 10 * (Z2 / ions_per_nucleon + 10)
    return ionised and abs(mp.log(coupling_of(row) / MELTING_COUPLING)) > 1e-3


def electrons(rng):
    for rho_ye in (1e-12, 1.0, 1e6, 1e15):
        yield from ({"rho_ye": rho_ye, "T": T} for T in (1e3, 1e8, 1e13))
    while True:
        yield {"rho_ye": log_uniform(rng, -12, 15), "T": log_uniform(rng, 3, 13)}


def terms(rng):
    """Each term in turn, at couplings of its own phase."""
    while True:
        for name in single_terms(1, 1, 1, 1):
            Z, A = rng.choice([(1, 1), (2, 4), (6, 12), (8, 16), (26, 56)])
            r_s = log_uniform(rng, -3.3, 0)
            gamma = log_uniform(rng, 2.2, 5) if "harmonic" in name or "solid" in name else log_uniform(rng, -3, 2.3)
            yield {"term": name, "Z": Z, "A": A, "rs": r_s, "gamma_e": float(f"{gamma / Z ** (5 / 3):.5e}")}


def _states(rng, log_rho, log_T, choose):
    """`choose()` gives a row's options and composition."""
    while True:
        row = choose() | {"rho": log_uniform(rng, *log_rho), "T": log_uniform(rng, *log_T)}
        if is_usable(row):
            yield row


def published_presets(rng):
    def choose():
        return {
            "preset": rng.choice(["pc2000", "pc2010", "pc2022", "pc2022"]),
            "lattice": rng.choice(["bcc", "bcc", "fcc"]),
            "melting": rng.choice(["continuous", "unmatched"]),
            "composition": rng.choice(MIXTURES),
        }

    return _states(rng, (-8, 11), (4, 11), choose)


def binary(first, second, log_rho, log_T, rng):
    """The default model, for pure species, equal masses and any mixture between."""

    def choose():
        X = rng.choice([0, 0.5, 1, round(rng.random(), 4), round(rng.random(), 4)])
        return {"composition": f"{first}:{X} {second}:{round(1 - X, 4)}"}

    return _states(rng, log_rho, log_T, choose)


def _network_composition(rng):
    """One to three main species, and others from traces of 1e-10 to 2%. The sum is exactly 1."""
    balance, *others = sorted(rng.sample(NETWORK.split(), rng.choice([3, 6, 12, 20])), key=lambda name: name == "neut")
    main = others[: rng.choice([0, 1, 2])]
    X = {name: rng.uniform(0.05, 0.3) if name in main else log_uniform(rng, -10, -1.7) for name in others}
    if "neut" in X and rng.random() < 0.3:
        X["neut"] = rng.uniform(0.02, 0.2)
    rounded = {name: Decimal(f"{value:.3e}") for name, value in X.items()}
    return " ".join(f"{name}:{value}" for name, value in ({balance: 1 - sum(rounded.values())} | rounded).items())


def network(rng):
    def choose():
        melting = rng.choice(["continuous", "continuous", "continuous", "none"])
        return {"preset": "extended", "melting": melting, "composition": _network_composition(rng)}

    for row in _states(rng, (-4, 10.5), (5, 10.3), choose):
        yield row | {"species": rng.choice(row["composition"].split()).partition(":")[0]}


def ogata_crystals(rng):
    """With no melting shift, which would cancel the mixing rule."""

    def choose():
        names = rng.sample(["c12", "c13", "o16", "ne20", "ne22", "mg24"], rng.choice([2, 3, 4]))
        X = [Decimal(f"{rng.uniform(0.001, 1 / (len(names) - 1)):.3f}") for _ in names[1:]]
        composition = " ".join(f"{name}:{value}" for name, value in zip(names, [1 - sum(X), *X], strict=True))
        return {"preset": "pc2022", "melting": "unmatched", "solid_mixing": "ogata", "composition": composition}

    for row in _states(rng, (5, 10), (5, 8), choose):
        if coupling_of(row) > MELTING_COUPLING:
            yield row | {"species": rng.choice(row["composition"].split()).partition(":")[0]}


def mixed_crystals(rng):
    """`eostab2026` from 0.1 to 1.1 times the melting temperature."""
    while True:
        row = {"preset": "eostab2026", "composition": _network_composition(rng), "rho": log_uniform(rng, 5.7, 10)}
        T_melt = melting_temperature_of(row)
        row |= {"T": float(f"{float(T_melt) * rng.choice([0.1, 0.3, 0.6, 0.9, 1.1]):.5e}"), "melting_temperature": ""}
        yield row | {"species": rng.choice(row["composition"].split()).partition(":")[0]}
