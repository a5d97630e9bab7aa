"""The demo's quotes, share prices and accounts of single names, and its sector indexes."""

import numpy as np
import pandas as pd

from ...core.day_count import DAYS_A_YEAR
from .bank import DATES, DEFAULT, Bank, Subject
from .rates import SPREADS_BP, long_table, walk

CDS_NAMES = 20
_NAMES = 40
_TENORS = np.array([1, 3, 5, 7, 10])
_BOND_YEARS = np.array([2, 5, 6, 10])


def listed_names(bank: Bank) -> pd.DataFrame:
    """Rows of `bank.obligors`. The first `CDS_NAMES` have CDS quotes."""
    return bank.obligors.query(
        f"grade < {DEFAULT} and currency == 'USD' and exposure_class == 'corporate'"
    ).sample(_NAMES, random_state=bank.loan_seed)


def market_grades(listed: pd.DataFrame) -> np.ndarray:
    """The market has lost faith in every tenth name, and the agencies have yet to follow."""
    doubted = np.arange(len(listed)) % 10 == 0
    return np.minimum(listed["grade"].to_numpy(int) + 2 * doubted, DEFAULT - 1)


def _files(bank: Bank, random: np.random.Generator) -> dict[str, pd.DataFrame]:
    listed = listed_names(bank)
    ids, grade = listed["obligor_id"].to_numpy(), market_grades(listed)
    level = SPREADS_BP[grade] * random.lognormal(0, 0.15, _NAMES)
    spreads = level * np.exp(walk(random, _NAMES, 0.02))
    curves = (spreads[:, :, None] * (_TENORS / 5) ** 0.12).round(1)
    equities = _equities(ids[10:], grade[10:], random)

    def quotes(names: slice, kind: str) -> pd.DataFrame:
        tenors = [f"{tenor}Y" for tenor in _TENORS]
        rows = long_table(curves[:, names], "spread_bp", obligor_id=ids[names], tenor=tenors)
        return rows.assign(recovery=0.4, kind=kind)

    return {
        "spreads_cds.csv": quotes(slice(CDS_NAMES), "cds"),
        "spreads_bonds.csv": quotes(slice(28, 32), "bond"),
        "bond_prices.csv": _bonds(ids[20:28], spreads[:, 20:28] / 1e4, random),
        "equities.csv": equities,
        "financials.csv": _accounts(equities, grade[10:], random),
        "factor_returns.csv": _sector_returns(bank, random),
    }


def _bonds(ids: np.ndarray, spreads: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    """Each pays about its first day's yield, so its price moves from par by its duration."""
    coupons = np.round(0.0445 + spreads[0], 4)
    durations = -np.expm1(-coupons[:, None] * _BOND_YEARS) / coupons[:, None]
    prices = 100 * (1 - durations * (spreads - spreads[0])[:, :, None])
    prices += 0.05 * random.standard_normal(prices.shape)
    rows = long_table(prices.round(3), "price", obligor_id=ids, years=_BOND_YEARS)
    years = rows.pop("years")
    return rows.assign(
        bond_id=rows["obligor_id"] + "-" + (DATES[-1].year + years).astype("str"),
        maturity_date=DATES[-1] + pd.to_timedelta(DAYS_A_YEAR * years, unit="D"),
        coupon=rows["obligor_id"].map(pd.Series(coupons, ids)),
        recovery=0.4,
    )


def _equities(ids: np.ndarray, grade: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    """Weekly for a year, and then daily. Weaker names have more debt and more volatile shares."""
    dates = pd.date_range(end=DATES[0], periods=54, freq="W-FRI").append(DATES)
    steps = np.diff(dates.to_numpy("datetime64[D]")).astype(float) / DAYS_A_YEAR
    moves = random.standard_normal((len(steps), len(ids))) * np.sqrt(steps)[:, None]
    paths = np.vstack([np.zeros(len(ids)), np.cumsum(moves * (0.27 + 0.04 * grade), axis=0)])
    size = random.lognormal(8, 0.8, len(ids))
    debt = size * 0.45 * 1.3**grade
    index = pd.MultiIndex.from_product([dates, ids], names=["date", "obligor_id"])
    columns = {
        "market_cap": (size * np.exp(paths - paths[-1])).ravel(),
        "short_term_debt": np.tile(0.3 * debt, len(dates)),
        "long_term_debt": np.tile(0.7 * debt, len(dates)),
    }
    return pd.DataFrame(columns, index).round(1).reset_index()


def _accounts(
    equities: pd.DataFrame, grade: np.ndarray, random: np.random.Generator
) -> pd.DataFrame:
    firms = equities[equities["date"] == "2025-03-28"].set_index(["date", "obligor_id"])
    liabilities = firms["short_term_debt"] + firms["long_term_debt"]
    assets = liabilities + 0.4 * firms["market_cap"]

    def share(best: float, per_grade: float) -> pd.Series:
        return assets * (best - per_grade * (grade + random.standard_normal(len(grade))))

    columns = {
        "total_assets": assets,
        "total_liabilities": liabilities,
        "working_capital": share(0.25, 0.03),
        "retained_earnings": share(0.45, 0.07),
        "ebit": share(0.16, 0.022),
        "sales": share(1.2, 0.05),
        "market_cap": firms["market_cap"],
    }
    return pd.DataFrame(columns).round(1).reset_index()


def _sector_returns(bank: Bank, random: np.random.Generator) -> pd.DataFrame:
    sectors = np.sort(bank.obligors["sector"].unique())
    months = pd.date_range(end=DATES[-1], periods=120, freq="ME")
    loadings = random.uniform(0.55, 0.85, len(sectors))
    own = np.sqrt(1 - loadings**2) * random.standard_normal((len(months), len(sectors)))
    returns = 0.006 + 0.05 * (loadings * random.standard_normal((len(months), 1)) + own)
    index = pd.MultiIndex.from_product([months, sectors], names=["date", "factor"])
    return pd.DataFrame({"return": returns.ravel().round(4)}, index).reset_index()


MARKET = Subject("market", _files)
