"""States that are hard to invert, and how well an inversion reproduces its input. The benchmarks use these too."""

import numpy as np

# The table must be open with out_of_range="nan", so that a miss is counted and not raised.


def random_mixtures(species, random, count):
    """From even mixtures to traces of 1e-30. In half of them, all but a few species are at that floor."""
    shape = len(species), count
    X = 10 ** (-random.choice([0.3, 1, 3, 10, 30], count) * random.random(shape))
    X *= np.where(random.random(shape) < random.choice([2.5 / len(species), 1], count), 1, 1e-30)
    return dict(zip(species, X / X.sum(axis=0), strict=True))


def random_composition(table, random, count):
    """Anywhere in the table's span, and a fifth of the time on a node of an axis."""
    if table.any_mixture:
        return random_mixtures(table.species, random, count)
    composition = {name: np.full(count, value) for name, value in table.fixed.items()}
    for name, nodes in table.axes.items():
        anywhere = random.uniform(nodes[0], nodes[-1], count)
        composition[name] = np.where(random.random(count) < 0.2, random.choice(nodes, count), anywhere)
    if table.balance:
        composition[table.balance] = 1 - sum(composition.values())
    return composition


def hard_states(table, count, seed=0):
    """(values, composition) of states in the table: half of them anywhere, and a tenth each on edges and corners, on
    round decimal nodes, in the cold dense corner, next to the melting line, and part melted."""
    random = np.random.default_rng(seed)
    composition = random_composition(table, random, count)
    kind = random.integers(10, size=count)
    position = random.random((2, count))
    position = np.where((kind == 0) & (random.random((2, count)) < 0.7), position.round(), position)
    position = np.where(kind == 1, [1 - 0.2 * position[0], 0.2 * position[1]], position)
    low, high = np.log10([table.rho_range, table.T_range]).T[:, :, None]
    logs = low + position * (high - low)
    rho, T = 10 ** np.clip(np.where(kind == 2, (20 * logs).round() / 20, logs), low, high)

    melting = table.melting_temperature(rho, composition)
    inside = (melting > 1.2 * table.T_range[0]) & (melting < table.T_range[1] / 1.2)
    offset = random.choice([-1, 0, 1], count) * 10 ** random.uniform(-16, -1, count)
    T = np.where(inside & (kind == 3), melting * (1 + offset), T)
    melted = inside & (kind == 4)
    lower = table.evaluate(rho, np.where(melted, melting, T), composition)
    upper = table.evaluate(rho, np.where(melted, melting * (1 + 4e-14), T), composition)
    share = np.where(melted, random.random(count), 0)
    values = {
        name: getattr(lower, name) + share * (getattr(upper, name) - getattr(lower, name))
        for name in ("rho", "T", "pressure", "energy", "entropy", "enthalpy", "cv")
    }
    return values | {"flags": lower.flags | upper.flags}, composition


def round_trip_error(state, values, pair):
    """The larger relative error of the pair's two quantities; infinite where there is no result."""
    work = np.abs(values["energy"]) + np.abs(values["pressure"]) / values["rho"]
    scales = {"energy": work, "enthalpy": work, "entropy": np.abs(values["entropy"]) + 0.1 * np.abs(values["cv"])}
    errors = [np.abs(getattr(state, name) - values[name]) / scales.get(name, np.abs(values[name])) for name in pair]
    return np.nan_to_num(np.maximum(*errors), nan=np.inf, posinf=np.inf)
