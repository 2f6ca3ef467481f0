"""Readers of the exported formats, written from their descriptions. They share no code with the writers."""

import struct

import h5py
import numpy as np


def linear(values, ends, point):
    """Multilinear interpolation on even axes, each given by its two ends, with extrapolation off them."""
    places = [(at - low) / (high - low) * (n - 1) for at, (low, high), n in zip(point, ends, values.shape, strict=True)]
    cells = [np.clip(np.floor(place).astype(int), 0, n - 2) for place, n in zip(places, values.shape, strict=True)]
    total = 0
    for corner in np.ndindex((2,) * values.ndim):
        shares = [p - c if up else 1 + c - p for p, c, up in zip(places, cells, corner, strict=True)]
        total += np.prod(shares, axis=0) * values[tuple(c + up for c, up in zip(cells, corner, strict=True))]
    return total


class AthenaTable:
    def __init__(self, path):
        if path.suffix == ".data":
            content = path.read_bytes()
            shape, numbers = struct.unpack("=3i", content[:12]), np.frombuffer(content[12:])
        elif path.suffix == ".tab":
            lines = [line.split() for line in path.read_text().splitlines() if not line.startswith("#")]
            shape, numbers = [int(word) for word in lines[0]], np.concatenate(lines[1:]).astype(float)
            assert [len(line) for line in lines[1:]] == [2, 2, 3] + [shape[2]] * (3 * shape[1])
        else:
            with h5py.File(path) as file:
                fields = [file[name][()] for name in ("p/e(e/rho,rho)", "e/p(p/rho,rho)", "asq*rho/p(p/rho,rho)")]
                header = [file[name][()] for name in ("LogEspecLim", "LogDensLim", "ratios")]
            shape, numbers = np.shape(fields), np.concatenate([*header, np.ravel(fields)])
        self.ends, self.ratios, self.fields = numbers[:4].reshape(2, 2), numbers[4:7], numbers[7:].reshape(shape)

    def _ratio(self, field, rho, per_volume):
        point = np.log10(per_volume * self.ratios[field] / rho), np.log10(rho)
        return 10 ** linear(self.fields[field], self.ends, point)

    def pressure(self, rho, energy):
        return self._ratio(0, rho, rho * energy) * rho * energy

    def energy(self, rho, pressure):
        return self._ratio(1, rho, pressure) * pressure / rho

    def sound_speed(self, rho, pressure):
        return np.sqrt(self._ratio(2, rho, pressure) * pressure / rho)


class StellarCollapseTable:
    KELVINS_PER_MEV = 1.160451812e10

    def __init__(self, path):
        with h5py.File(path) as file:
            self.datasets = {name: dataset[()] for name, dataset in file.items()}

    def __call__(self, name, rho, T, ye):
        ends = [self.datasets[axis][[0, -1]] for axis in ("ye", "logtemp", "logrho")]
        point = np.broadcast_arrays(ye, np.log10(T / self.KELVINS_PER_MEV), np.log10(rho))
        return linear(self.datasets[name], ends, point)


def printed_errors(output):
    """The median, 99% and largest error that an export printed, by quantity."""
    rows = (line.strip().rsplit(maxsplit=3) for line in output.split("largest\n")[1].splitlines() if line[0] == " ")
    return {name: [float(figure) for figure in figures] for name, *figures in rows}
