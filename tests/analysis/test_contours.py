from types import SimpleNamespace

import numpy as np
from matplotlib.figure import Figure

from eostab.analysis.contours import draw_contours


def test_a_plateau_on_a_round_level_has_one_contour_at_its_edge():
    rho, T = np.linspace(1, 2, 30), np.linspace(1, 2, 40)
    noise = 1e-8 * np.random.default_rng(0).normal(size=(30, 40))
    values = 0.25 + np.maximum(rho - 1.5, 0)[:, None] + noise
    field = SimpleNamespace(rho=rho, T=T, values=values, flags=np.zeros((30, 40)), melting_T=np.zeros(30))
    ax = Figure().add_subplot(xlim=(1, 2), ylim=(1, 2))
    draw_contours(ax, field, np.array([0.25]))
    ((line,),) = ax.collections[0].allsegs
    assert np.allclose(line[:, 0], 1.5, atol=rho[1] - rho[0])
    assert [text.get_text() for text in ax.texts] == ["$0.25$"]
