import pytest
from paper_claims import CLAIMS
from paper_surveys import solid_fit_errors
from support import ROOT

from eostab import theory
from eostab.theory.fits import fit


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.subject)
def test_claim_has_its_documented_verdict(claim):
    value = claim.measure()
    assert claim.allows(value) == claim.holds, value
    if not claim.holds:
        assert claim.shown(value) in (ROOT / "docs" / "background" / "paper.md").read_text(encoding="utf-8")


def test_classical_fit_exceeds_its_stated_error_only_for_helium_at_the_lowest_coupling():
    charge_indices, _, coupling_indices = (solid_fit_errors("bcc", False) > 0.031).nonzero()
    assert set(charge_indices) == {1}
    assert set(coupling_indices) == {0}


@pytest.mark.parametrize(
    ("Z", "x_r", "coupling", "ratio"),
    [(6, 1, 200, 1.003), (6, 1, 1000, 1.003), (6, 0.1, 1000, 0.990), (26, 10, 1000, 0.989), (92, 2, 1e4, 1.029)],
)
def test_crystal_screening_matches_a_separate_calculation(Z, x_r, coupling, ratio):
    fitted = fit("screening_solid_pc2000_bcc", Z, x_r, coupling).f
    assert theory.crystal_screening(Z, x_r, coupling) / fitted == pytest.approx(ratio, abs=1e-3)  # its last digit
