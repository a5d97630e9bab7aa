"""For random changes, reuse gives the bits of a fresh run, and a shock or a deal a real run's.

The reference is always the same code on changed inputs, in a state that shares nothing.
"""

from datetime import timedelta
from functools import cache

import numpy as np
import pandas as pd
import pytest

from lossbook.tasks.engine.changes import Changes
from lossbook.tasks.engine.evaluate import evaluate
from lossbook.tasks.what_if.books import Books
from lossbook.tasks.what_if.deals import Deals
from support.stages import table
from support.stressed_banks import AS_OF, factor_scenario, feeds, state_of

AMOUNTS = ["ead", "expected_loss", "sa_rwa", "irb_rwa"]
SETTINGS = {
    "portfolio": {"models": ["vasicek", "simulation_default"], "scenarios": 4000, "segments": []},
    "obligors": {"pd_sources": ["obligor", "cds", "rating"]},
    "ratings": {"estimator": "supplied"},
    "cycle": {"correlation": 0.15},
}
WANTED = ("ecl", "exposure_risk", "capital_summary", "portfolio_risk", "risk_adjusted_returns")


@cache
def bank():
    """N1 borrows and guarantees, and G only guarantees. Both have their PDs from CDS."""
    inputs = feeds()
    parent = table("obligors", {"obligor_id": ["G"], "exposure_class": "bank"})
    quotes = {"date": AS_OF, "obligor_id": ["G", "N1"], "tenor": 5.0, "spread_bp": [40.0, 90.0]}
    guarantees = {"guarantee_id": ["a", "b"], "exposure_id": ["L05", "L08"], "amount": 90.0}
    return inputs | {
        "obligors": pd.concat([parent, inputs["obligors"]], ignore_index=True),
        "exposures": inputs["exposures"].fillna({"lgd": 0.45}),
        "spreads": table("spreads", quotes),
        "guarantees": table("guarantees", guarantees | {"guarantor_id": ["G", "N1"]}),
    }


@cache
def today():
    return evaluate(WANTED, state_of(bank(), **SETTINGS))


def scaled(feed, column, by, where=True):
    rows = bank()[feed]
    return {
        feed: rows.assign(
            **{column: rows[column].mask(where & rows[column].notna(), rows[column] * by)}
        )
    }


def digests(state, names):
    return {name: content and content.digest for name in names for content in [state.content(name)]}


def random_change(random):
    by = random.uniform(0.5, 1.5)
    choices = [
        Changes(scaled("exposures", "drawn", by, random.random(20) < 0.3)),
        Changes(scaled("obligors", "pd", by)),
        Changes(scaled("spreads", "spread_bp", by)),
        Changes(scaled("fx_rates", "rate", by)),
        Changes(scaled("own_funds", "cet1", by)),
        Changes({"guarantees": bank()["guarantees"].iloc[: random.integers(2)]}),
        Changes(as_of=AS_OF + timedelta(int(random.integers(1, 40)))),
        Changes(settings={"portfolio.seed": int(random.integers(2, 99))}),
        Changes(settings={"portfolio.factor_correlation": by / 2}),
        Changes(settings={"market.recovery": by / 3}),
        Changes(settings={"provisions.effective_rate": by / 20, "provisions.standard": "cecl"}),
        Changes(settings={"capital.approach": "standardised"}),
        Changes(settings={"exposures.ccf": by / 2}),
        Changes(settings={"stress.paths": {"quarters": 2, "growth": by / 10}}),
    ]
    return choices[random.integers(len(choices))]


@pytest.mark.parametrize("seed", range(2))
def test_reuse_changes_no_bit(seed):
    random, inputs = np.random.default_rng(seed), bank()
    inputs = inputs | {"scenarios": factor_scenario("bad", [-1.0, -2.0, -1.0])}
    stress = {"shocks": {"worse": {"pd_multiple": 2}}, "models": [], "paths": {"quarters": 2}}
    state = state_of(inputs, stress=stress, **SETTINGS)
    names = [*WANTED, "stress_results", "shocked_exposures", "exposure_contributions"]
    evaluate(names, state)
    for _ in range(6):
        changes, before = random_change(random), state
        inputs, state = inputs | changes.frames, evaluate(names, state, changes)
        assert any(before.outcomes[name] is each for name, each in state.outcomes.items())
    fresh = state_of(inputs, state.as_of, **state.settings.model_dump())
    assert digests(state, names) == digests(fresh, names)


def random_shock(random):
    """As settings, and as the feeds that a bank would deliver if it came about."""
    pd_by, lgd_by, spread_bp, rise = random.uniform([1, 0.5, 10, -0.3], [4, 1.5, 300, 0.3])
    sector = str(random.choice(["Energy", "Retail"]))
    obligors, loans, spreads = (bank()[name] for name in ("obligors", "exposures", "spreads"))
    in_sector = loans.obligor_id.isin(obligors.obligor_id[obligors.sector == sector])
    pairs = [
        (
            {"where": {"pd_source": "obligor"}, "pd_multiple": pd_by},
            scaled("obligors", "pd", pd_by),
        ),
        (
            {"where": {"sector": sector}, "lgd_multiple": lgd_by},
            scaled("exposures", "lgd", lgd_by, in_sector),
        ),
        (
            {"spread_bp": spread_bp},
            {"spreads": spreads.assign(spread_bp=spreads.spread_bp + spread_bp)},
        ),
        ({"fx": {"EUR": rise}}, scaled("fx_rates", "rate", 1 + rise)),
    ]
    chosen = [pairs[n] for n in random.choice(len(pairs), random.integers(2, 5), replace=False)]
    return [shock for shock, _ in chosen], {
        k: v for _, changed in chosen for k, v in changed.items()
    }


@pytest.mark.parametrize("seed", range(4))
def test_a_shock_gives_the_bits_of_a_run_on_the_changed_feeds(seed):
    shocks, changed = random_shock(np.random.default_rng(seed))
    shocked = evaluate((), today(), Changes(settings={"stress.shocks": {"test": shocks}}))
    real = state_of(bank() | changed, **SETTINGS)
    rows = shocked["shocked_exposures"]
    assert rows[AMOUNTS].equals(real["exposure_risk"][AMOUNTS])
    assert rows.ecl.equals(real["ecl"].ecl) and not rows.ecl.equals(rows.base_ecl)
    risk = shocked["stress_results"].merge(
        real["portfolio_risk"], on=["model", "measure", "confidence"]
    )
    assert list(risk.value_x) == list(risk.value_y) and len(risk) == len(real["portfolio_risk"])


def test_wider_spreads_reach_a_guarantor_that_borrows_nothing():
    shock = Changes(settings={"stress.shocks": {"wider": {"spread_bp": 200}}})
    row = evaluate((), today(), shock)["shocked_exposures"].set_index("exposure_id").loc["L05"]
    spreads = bank()["spreads"]
    real = state_of(
        bank() | {"spreads": spreads.assign(spread_bp=spreads.spread_bp + 200)}, **SETTINGS
    )
    assert row.irb_rwa == real["exposure_risk"].irb_rwa[5] > row.base_irb_rwa


@pytest.mark.parametrize("seed", range(3))
def test_deals_give_the_bits_of_a_run_on_the_changed_feeds(seed):
    random, loans = np.random.default_rng(seed), bank()["exposures"]
    new = loans.sample(2, random_state=seed).assign(exposure_id=["M1", "M2"])
    lent = pd.concat([loans, new.assign(drawn=random.uniform(50, 500, 2))], ignore_index=True)
    sold = pd.Series(
        random.choice([0.25, 0.5, 1], 2), random.choice(["L01", "L03", "L09"], 2, replace=False)
    )
    books = Books.of(today(), Deals({"exposures": lent}, new.exposure_id, sold), ())
    after = books.after()

    kept = 1 - lent.exposure_id.map(sold).fillna(0)
    delivered = lent.assign(drawn=lent.drawn * kept, undrawn=lent.undrawn * kept)
    real = state_of(bank() | {"exposures": delivered}, **SETTINGS)
    names = ["ecl", "exposure_risk", "capital_summary", "large_exposures", "risk_adjusted_returns"]
    assert digests(after, names) == digests(real, names) != digests(books.before, names)


def test_a_rated_new_name_recalibrates_nothing():
    name = {"obligor_id": ["N99"], "date": AS_OF, "rating": "BB"}
    loan = bank()["exposures"].tail(1).assign(exposure_id="M1", obligor_id="N99")
    more = {
        "obligors": table("obligors", name),
        "ratings": table("ratings", name),
        "exposures": loan,
    }
    inputs = {n: pd.concat([bank()[n], rows], ignore_index=True) for n, rows in more.items()}
    after = Books.of(today(), Deals(inputs, loan.exposure_id, pd.Series(dtype=float)), ()).after()
    assert [name for name in after.outcomes if after.graph.stage(name).calibrates] == []
    assert after["obligor_risk"].pd.iloc[-1] == today()["grade_pds"].set_index("rating").pd["BB"]
