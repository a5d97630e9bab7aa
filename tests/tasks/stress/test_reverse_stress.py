import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.stats import binom, norm

from lossbook.core.errors import SettingsError
from lossbook.models.one_factor import conditional_pd
from lossbook.tasks.book.stages.obligors import obligor_risk
from lossbook.tasks.stress.stages.reverse_stress import reverse_stress
from support.stages import call
from support.stressed_banks import feeds, run_stages


def reverse(sectors, drawn=100, rows=10_000, **asked):
    ids = [f"N{number:02}" for number in range(len(sectors))]
    obligors = {"obligor_id": ids, "pd": 0.02, "asset_correlation": 0.2, "sector": list(sectors)}
    loans = {"as_of": "2024-03-28", "exposure_id": ids, "obligor_id": ids, "drawn": drawn}
    loans |= {"lgd": 0.5}
    risk = call(obligor_risk, obligors=obligors, exposures=loans)["obligor_risk"]
    settings = {"stress": {"reverse": asked, "exposure_rows": rows}}
    return call(reverse_stress, settings=settings, obligor_risk=risk, exposures=loans)


def test_a_small_book_reaches_a_loss_more_often_than_its_factor_alone_says():
    (row,) = reverse("A" * 20, losses=[200])["reverse_stress"].itertuples()
    move = (norm.ppf(0.02) - np.sqrt(0.8) * norm.ppf(0.2)) / np.sqrt(0.2)
    assert (row.distance, row.factor_probability) == approx((-move, norm.cdf(move)), rel=1e-6)
    exact = quad(lambda z: binom.sf(3, 20, conditional_pd(0.02, 0.2, z)) * norm.pdf(z), -8, 8)[0]
    assert row.probability == approx(exact, abs=3 * row.std_error)
    assert row.probability > 3 * row.factor_probability and row.fewest_defaults == 4


def test_the_larger_sector_falls_further_and_the_parts_add_up():
    tables = reverse("AAAAAABB", [100, 300, 100, 100, 100, 100, 100, 100], rows=3, losses=[100])
    factors, exposures = tables["reverse_stress_factors"], tables["reverse_stress_exposures"]
    assert factors.move[0] < factors.move[1] < 0
    assert (factors.stressed_loss.sum(), exposures.stressed_loss.sum()) == approx((100, 100))
    assert list(exposures.exposures) == [1, 1, 1, 5] and exposures.ead.sum() == 1000
    named = exposures.dropna(subset="exposure_id")
    by_hand = conditional_pd(named.pd, named.asset_correlation, named.move) * 0.5 * named.ead
    assert "N01" in set(named.exposure_id) and list(named.stressed_loss) == approx(list(by_hand))


def test_losses_that_need_no_move_or_that_none_can_cause_are_named():
    rows = reverse("AB", losses=[500, 0.1])["reverse_stress"]
    assert list(rows.status) == ["no_move", "out_of_reach"]
    assert rows.iloc[1][["distance", "probability", "fewest_defaults"]].isna().all()


def test_shares_of_capital_need_capital():
    with pytest.raises(SettingsError, match="own_funds"):
        reverse("AB", capital_shares=[0.5])


def test_a_share_of_capital_is_of_cet1_after_the_shortfall():
    tables = run_stages(feeds(), stress={"reverse": {"capital_shares": [0.5]}})
    row = tables["reverse_stress"].iloc[0]
    assert (row.mean_loss, row.capital_share) == approx(
        (tables["capital_summary"].cet1[0] / 2, 0.5)
    )
