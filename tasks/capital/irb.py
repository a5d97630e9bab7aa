"""IRB RWA and expected loss of each exposure, after input floors and mitigation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.choices.capital import ExposureClass, IrbApproach
from ...models.arrays import Bools, Floats, Ints
from ...models.capital import IrbCapital, irb_capital, irb_inputs, supervisory_lgd
from ...models.capital.irb import RETAIL, exposure_classes
from ...models.capital.lookups import Keywords
from ...models.capital.mitigation import KINDS, by_owner, covered_amounts
from ..book.mitigants import RECOGNISED, collateral_by_kind, offered
from .position import Position

_RULES = pd.Index(["advanced", "foundation", "foundation_class", "foundation_large_corporate"])
_APPROACHES = pd.Index([IrbApproach.ADVANCED.value, IrbApproach.FOUNDATION.value])
_LGD_RULES = pd.Index(["supervisory", "own", "floor"])


@dataclass(frozen=True)
class Irb:
    figures: pd.DataFrame
    """The `irb_` columns of `exposure_risk`."""
    exposures: pd.DataFrame
    """Rows of `irb_exposures`."""
    guarantees: dict[str, Floats]
    """The `irb_` columns of `guarantee_cover`."""
    barred: Bools
    """Where the rules do not allow the advanced approach."""


class _Borrowers:
    """The book's terms as the formula takes them, before any guarantee."""

    def __init__(self, position: Position) -> None:
        self.book, self.rules = book, rules = position.book, position.rules
        self.classes = exposure_classes(position.obligors["irb_class"])
        self.sales = position.obligors["sales_millions"].to_numpy(float)
        self.rule = _approach_rules(self.classes, self.sales, position)
        self.advanced = self.rule == 0
        self.own_lgd = self.advanced & ~book["lgd_source"].str.startswith("supervisory").to_numpy()
        self.collateral = collateral_by_kind(position.pledges, len(book))

        cards = self.classes.among(ExposureClass.RETAIL_REVOLVING)
        revolving = book["revolving"].astype(float).to_numpy()
        revolving = np.where(cards & np.isnan(revolving), 1, revolving)
        standard = book["standard_ccf"].to_numpy()
        sovereign = self.classes.among(ExposureClass.SOVEREIGN)
        own = irb_inputs.advanced_ccf(
            book["ccf"].to_numpy(), standard, revolving, sovereign, rules.irb_inputs
        )
        self.ccf = np.where(self.advanced, own, standard)
        self.ead = (book["drawn"] + self.ccf * book["undrawn"]).to_numpy()
        self.maturity = _maturities(position, revolving, self.classes.among(*RETAIL))

    def lgds(self, ead: Floats) -> tuple[Floats, Floats]:
        """The LGD before its floor, and the floor, if all the collateral secures this much."""
        rules = self.rules.irb_inputs
        unsecured = self.book["supervisory_lgd"].to_numpy()
        secured = irb_inputs.blended_lgd(unsecured, ead, self.collateral, rules.secured_lgd)
        floor = irb_inputs.lgd_floor(self.classes, ead, self.collateral, rules)
        return np.where(self.own_lgd, self.book["capital_lgd"], secured), floor * self.advanced

    def capital(self, lgd: Floats) -> IrbCapital:
        book = self.book
        return irb_capital(
            book["pd"],
            lgd,
            self.maturity,
            self.classes,
            annual_sales_millions=self.sales,
            best_estimate_loss=book["best_estimate_loss"].fillna(book["lgd"].where(self.own_lgd)),
            transactor=book["transactor"].eq(True).to_numpy(),
            approach=_approaches(self.rule),
            parameters=self.rules.irb,
        )


def internal_ratings(position: Position) -> Irb:
    borrowers, count = _Borrowers(position), len(position.book)
    ead, owner = borrowers.ead, position.guarantees["owner"].to_numpy()
    lgd, floor = borrowers.lgds(ead)
    own = borrowers.capital(np.maximum(lgd, floor))
    theirs, their_lgd, eligible = _guarantors(position, borrowers.maturity[owner])
    # Expected loss costs capital too, and is all that a default costs under foundation rules.
    covered = covered_amounts(
        np.maximum(ead - borrowers.collateral[:, KINDS.index("financial")], 0),
        own.capital + own.expected_loss,
        owner,
        offered(position.guarantees, ead),
        np.where(eligible, theirs.capital + theirs.expected_loss, np.nan),
    )
    guaranteed = by_owner(owner, covered, count)
    rest = np.maximum(ead - guaranteed, 0)
    if guaranteed.any():
        lgd, floor = borrowers.lgds(rest)
        own = borrowers.capital(np.maximum(lgd, floor))

    guaranteed_rwa = by_owner(owner, covered * theirs.risk_weight, count)
    guaranteed_loss = by_owner(owner, covered * theirs.expected_loss, count)
    rwa = own.risk_weight * rest + guaranteed_rwa
    figures = {
        "irb_pd": own.pd,
        "irb_lgd": np.maximum(lgd, floor),
        "irb_ead": ead,
        "irb_maturity_years": own.maturity_years,
        "irb_correlation": own.correlation,
        "irb_maturity_adjustment": own.maturity_adjustment,
        "irb_risk_weight": np.divide(rwa, ead, out=own.risk_weight.copy(), where=guaranteed > 0),
        "irb_rwa": rwa,
        "irb_capital": own.capital * rest + by_owner(owner, covered * theirs.capital, count),
        "irb_expected_loss": own.expected_loss * rest + guaranteed_loss,
    }
    secured = irb_inputs.secured_amounts(rest, borrowers.collateral)
    steps = {
        "exposure_id": position.book["exposure_id"],
        "rule": _RULES.take(borrowers.rule),
        "function": position.obligors["irb_class"],
        "sales_millions": borrowers.sales,
        "ccf": borrowers.ccf,
        "guaranteed": guaranteed,
        "guaranteed_rwa": guaranteed_rwa,
        "guaranteed_expected_loss": guaranteed_loss,
        **{f"by_{kind}": amounts for kind, amounts in zip(KINDS, secured.T, strict=True)},
        "lgd_rule": _LGD_RULES.take(np.where(floor > lgd, 2, borrowers.own_lgd)),
        "lgd_floor": floor,
        "stressed_pd": own.stressed_pd,
        "loss_rate": own.expected_loss,
        "risk_weight": own.risk_weight,
    }
    terms = {
        "irb_pd": theirs.pd,
        "irb_lgd": their_lgd,
        "irb_maturity_years": theirs.maturity_years,
        "irb_risk_weight": theirs.risk_weight,
    }
    return Irb(
        pd.DataFrame(figures, position.book.index, copy=False),
        pd.DataFrame(steps, copy=False),
        {name: np.where(eligible, values, np.nan) for name, values in terms.items()}
        | {"irb_covered": covered},
        _barred(borrowers.classes, borrowers.sales, position),
    )


def _approach_rules(classes: Keywords, sales: Floats, position: Position) -> Ints:
    """Positions in `_RULES`."""
    approach = position.settings.capital.irb_approach
    cases = [
        classes.among(*RETAIL) | (approach == IrbApproach.ADVANCED),
        np.full(len(sales), approach == IrbApproach.FOUNDATION),
        classes.among(*position.rules.irb_inputs.foundation_classes),
        _barred(classes, sales, position),
    ]
    return np.select(cases, list(range(len(cases))), 0)


def _barred(classes: Keywords, sales: Floats, position: Position) -> Bools:
    if position.settings.capital.unknown_sales == "large":
        sales = np.where(np.isnan(sales), np.inf, sales)
    return irb_inputs.foundation_only(classes, sales, position.rules.irb_inputs)


def _approaches(rule: Ints) -> pd.Series:
    return pd.Series(_APPROACHES.take(np.minimum(rule, 1)))


def _maturities(position: Position, revolving: Floats, retail: Bools) -> Floats:
    """A line that can be drawn again runs to its end (CRE32.50), and so does one that may be."""
    book, capital = position.book, position.settings.capital
    years = book["maturity_years"].to_numpy(copy=True)
    if capital.effective_maturity == "final":
        return years
    open_line = ((book["amortisation"] == "bullet") & (book["undrawn"] > 0)).to_numpy()
    redrawn = np.where(np.isnan(revolving), open_line, revolving == 1)
    scheduled = book["maturity_date"].notna().to_numpy() & ~redrawn & ~retail
    position_of, names = pd.factorize(book["amortisation"][scheduled])
    years[scheduled] = irb_inputs.effective_maturity(
        years[scheduled],
        np.array(names, dtype=np.str_)[position_of],
        book["coupon"].fillna(0).clip(lower=0).to_numpy()[scheduled],
        capital.payments_per_year,
    )
    return years


def _guarantors(position: Position, maturity: Floats) -> tuple[IrbCapital, Floats, Bools]:
    """A senior unsecured claim on each guarantor (CRE32.24), its LGD, and whether it may count."""
    guarantees, guarantors = position.guarantees, position.guarantors
    classes = exposure_classes(guarantors["irb_class"])
    sales = guarantors["sales_millions"].to_numpy(float)
    lgd = supervisory_lgd(classes, False, position.rules.irb)
    capital = irb_capital(
        guarantees["pd"].fillna(1),
        lgd,
        maturity,
        classes,
        annual_sales_millions=sales,
        approach=_approaches(_approach_rules(classes, sales, position)),
        parameters=position.rules.irb,
    )
    usable = (guarantees["status"] == RECOGNISED) & guarantees["pd"].notna()
    return capital, lgd, usable.to_numpy(bool) & ~classes.among(*RETAIL)
