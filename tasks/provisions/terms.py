"""The book, with the terms on which it is provided for."""

from dataclasses import fields

import numpy as np
import pandas as pd

from ...core.choices.capital import CommitmentType
from ...core.choices.provisions import Standard
from ...core.choices.repayment import Amortisation
from ...core.settings import Settings
from ...models.provisions import Loans, StagingRules
from ..engine.stage import Inputs


def book_for_provisions(inputs: Inputs) -> pd.DataFrame:
    """`book` with its unbiased LGD, and with every term of the schedule filled in."""
    settings, book = inputs.settings.provisions, inputs["book"]
    days = book["days_to_maturity"]
    due = days <= 0
    since_maturity = (-days).where(book["drawn"] > 0)
    rate = book["effective_rate"].fillna(book["coupon"])
    overdue = book["days_past_due"] > inputs.settings.obligors.default_days_past_due
    defaulted = book["defaulted"] | overdue
    estimated = defaulted & book["best_estimate_loss"].notna()
    life = book["maturity_years"].mask(due, settings.overdue_life_years)
    # CECL has no allowance for what the lender may refuse to pay out.
    cancellable = book["commitment_type"] == CommitmentType.CANCELLABLE
    cancellable &= settings.standard == Standard.CECL
    return book.assign(
        ead=book["ead"].mask(cancellable, book["drawn"]),
        cancellable_ead=(book["ead"] - book["drawn"]).where(cancellable, 0.0),
        ccf_source=book["ccf_source"].mask(cancellable),
        defaulted=defaulted,
        days_past_due=np.fmax(book["days_past_due"].fillna(0), since_maturity),
        life_years=life.clip(upper=settings.maximum_life_years),
        amortisation=book["amortisation"].mask(due, Amortisation.BULLET.value),
        has_rate=rate.notna(),
        effective_rate=rate.fillna(settings.effective_rate),
        coupon=book["coupon"].fillna(rate).fillna(settings.effective_rate),
        has_prepayment=book["prepayment_rate"].notna() | due,
        prepayment_rate=book["prepayment_rate"].fillna(settings.prepayment_rate).mask(due, 0.0),
        lgd=book["unbiased_lgd"].mask(estimated, book["best_estimate_loss"]),
        lgd_source=book["unbiased_lgd_source"].mask(estimated, "best_estimate"),
    )


def loans_of(book: pd.DataFrame) -> Loans:
    """From rows of `book_for_provisions`, or of `ecl`."""
    kind, kinds = pd.factorize(book["amortisation"])
    terms = ("drawn", "lgd", "life_years", "coupon", "effective_rate", "prepayment_rate")
    return Loans(
        undrawn=(book["ead"] - book["drawn"]).to_numpy(float),
        amortisation=np.array(kinds, dtype=str)[kind],
        **{name: book[name].to_numpy(float) for name in terms},
    )


def staging_rules(settings: Settings) -> StagingRules:
    chosen = dict(settings.obligors) | dict(settings.provisions)
    return StagingRules(**{rule.name: chosen[rule.name] for rule in fields(StagingRules)})
