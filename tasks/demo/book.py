"""The demo's obligors, their ratings, and their loans on each date, with a few bad rows."""

import numpy as np
import pandas as pd

from ...core.day_count import DAYS_A_YEAR
from .bank import DATES, DEFAULT, GRADES, MATRIX, Bank, Subject, pick
from .rates import FX_RATES

FAULTY_TAIL = 40
"""A statement's bad rows are among this many at its end."""
_OTHER_SYMBOLS = np.array(["Aaa", "Aa2", "A2", "Baa2", "Ba2", "B2", "Caa2", "D-PD", "WR"])
_TYPICAL_LOAN = {"C": 6e6, "S": 1.2e6, "retail_mortgage": 3e5, "retail_revolving": 6e3}


def _files(bank: Bank, random: np.random.Generator) -> dict[str, pd.DataFrame]:
    loans = loans_of(bank)
    files = {f"exposures_{day.date()}.csv": _statement(loans, day, random) for day in DATES}
    return files | {
        "obligors.csv": bank.obligors.drop(columns=["currency", "grade"]),
        "ratings.csv": _ratings(bank),
    }


def _ratings(bank: Bank) -> pd.DataFrame:
    """Two invented agencies, which write their ratings in the two usual styles."""
    actions = bank.actions
    second = actions["obligor_id"].str[-1].isin(["1", "4", "7"])
    letters = np.append(GRADES, "NR")[actions["grade"]]
    return actions[["obligor_id", "date"]].assign(
        rating=np.where(second, _OTHER_SYMBOLS[actions["grade"]], letters),
        agency=np.where(second, "Agency Two", "Agency One"),
    )


def loans_of(bank: Bank) -> pd.DataFrame:
    obligors, random = bank.obligors, np.random.default_rng(bank.loan_seed)
    is_retail = obligors["exposure_class"].str.startswith("retail")
    counts = np.where(is_retail, 1, 1 + random.poisson(1.2, len(obligors)))
    owner = obligors.loc[obligors.index.repeat(counts)].reset_index(drop=True)
    size, kind = len(owner), owner["exposure_class"]
    retail_products = {
        "retail_mortgage": "Mortgage",
        "retail_revolving": "Credit card",
        "retail_other": "Personal loan",
    }
    wholesale = pick(random, {"Term loan": 55, "Revolving facility": 30, "Bond": 15}, size)
    product = pd.Series(np.where(kind.isin(retail_products), kind.map(retail_products), wholesale))
    revolves = product.isin(["Revolving facility", "Credit card"])
    grade = owner["grade"].fillna(4).astype(int)

    typical = kind.map(_TYPICAL_LOAN).fillna(owner["obligor_id"].str[0].map(_TYPICAL_LOAN))
    limit = typical.fillna(2e4) * 1.35 ** (4 - grade) * random.lognormal(0, 0.9, size)
    limit /= owner["currency"].map(FX_RATES).fillna(1)
    years = np.where(
        product == "Mortgage", random.uniform(8, 30, size), random.uniform(0.3, 8, size)
    )
    ranks = pick(random, {"senior": 60, "senior_secured": 34, "subordinated": 6}, size)
    seniority = np.where(
        product == "Mortgage", "senior_secured", np.where(revolves, "senior", ranks)
    )
    lgd = pd.Series(seniority).map({"senior": 0.45, "senior_secured": 0.25, "subordinated": 0.7})
    lgd = lgd.mask(product == "Mortgage", 0.15).mask(product == "Credit card", 0.75)
    risk = owner["pd"].fillna(pd.Series(MATRIX[np.minimum(grade, DEFAULT - 1), DEFAULT]))
    age = pd.to_timedelta(np.round(random.uniform(-18, 1800, size)), unit="D")
    is_late = random.random(size) < risk
    own_pd_then = (owner["pd"] * random.lognormal(0, 0.45, size)).clip(upper=0.5).round(5)
    return pd.DataFrame(
        {
            "exposure_id": "L" + pd.Series(np.arange(1, size + 1)).astype("str").str.zfill(5),
            "obligor_id": owner["obligor_id"],
            "limit": limit.round(-2),
            "usage": np.where(revolves, random.beta(2, 2.5, size), 1),
            "currency": owner["currency"],
            "product": product,
            "seniority": seniority,
            "origination_date": DATES[0] - age,
            "maturity_date": DATES[0] + pd.to_timedelta(np.round(DAYS_A_YEAR * years), unit="D"),
            "coupon": (
                0.053 + np.minimum(1.5 * risk * lgd, 0.08) + 0.1 * (kind == "retail_revolving")
            ).round(4),
            "amortisation": product.map(
                {"Term loan": "linear", "Mortgage": "annuity", "Personal loan": "annuity"}
            ).fillna("bullet"),
            "lgd": (lgd * random.uniform(0.8, 1.2, size)).round(3),
            "ccf": np.where(revolves, 0.6, np.nan),
            "revolving": np.where(revolves, "yes", "no"),
            "commitment_type": np.where(product == "Credit card", "cancellable", "commitment"),
            "days_past_due": np.where(is_late, random.integers(5, 110, size), 0),
            "origination_pd": own_pd_then,
            "watch_list": np.where(random.random(size) < risk, "yes", "no"),
            "fee_rate": np.where(revolves, 0.003, 0.001),
            "desk": np.where(
                kind.str.startswith("retail"),
                "Retail",
                pick(random, {"North": 1, "South": 1, "Overseas": 1}, size),
            ),
        }
    )


def _statement(loans: pd.DataFrame, day: pd.Timestamp, random: np.random.Generator) -> pd.DataFrame:
    elapsed = (day - DATES[0]).days
    wobble = np.where(loans["usage"] < 1, 0.02 * random.standard_normal(len(loans)), 0)
    drawn = (loans["limit"] * np.clip(loans["usage"] + wobble, 0, 1)).round(2)
    rows = loans.assign(
        days_past_due=loans["days_past_due"] + elapsed * (loans["days_past_due"] > 0)
    )
    rows = rows.drop(columns=["limit", "usage"])
    rows.insert(2, "drawn", drawn)
    rows.insert(3, "undrawn", (loans["limit"] - drawn).round(2))
    rows.insert(0, "as_of", day)
    rows = rows[rows["origination_date"] <= day].reset_index(drop=True).astype({"drawn": object})
    # The kinds of fault that real extracts have, for the quality gate to find.
    rows.loc[len(rows) - FAULTY_TAIL, "drawn"] = "see note"
    rows.loc[len(rows) - 25, "lgd"] = 45
    rows.loc[len(rows) - 10, "obligor_id"] = "H9999"
    return rows


BOOK = Subject("book", _files)
