"""What a price on carbon does to PDs and LGDs, and the emissions that the bank finances."""

import numpy as np
import pandas as pd
from pydantic import Field
from scipy.special import expit, logit

from lossbook.tasks import (
    Column,
    Feed,
    Frames,
    Inputs,
    Kind,
    Section,
    Table,
    fallbacks,
    lgd_source,
    pd_source,
    settings_section,
    stage,
)

EMISSIONS = Feed(
    "emissions",
    "One row for each obligor's yearly report of its emissions.",
    (
        Column("date", Kind.DATE, "When it was reported."),
        Column("obligor_id", Kind.TEXT, "The obligor."),
        Column("tonnes", Kind.NUMBER, "Of carbon dioxide, in a year."),
        Column("earnings", Kind.AMOUNT, "Before interest and tax, in base currency."),
        Column("firm_value", Kind.AMOUNT, "Its debt and equity, in base currency."),
    ),
    date="date",
    key=("obligor_id",),
    series=("obligor_id",),
    references={"obligor_id": "obligors"},
)

FINANCED_EMISSIONS = Table(
    "financed_emissions",
    "One row for each borrower that reports its emissions.",
    (
        Column("obligor_id", Kind.TEXT, "The obligor."),
        Column("tonnes", Kind.NUMBER, "The bank's share of them."),
    ),
    key=("obligor_id",),
)


@settings_section("climate")
class Climate(Section):
    carbon_price: float = Field(default=50.0, ge=0)
    """For a tonne, in base currency."""
    sensitivity: float = Field(default=2.0, ge=0)
    """What the log odds of default gain if carbon takes all of a firm's earnings."""
    stranded_lgd: float = Field(default=0.7, ge=0, le=1)
    """The LGD of a firm of whose earnings carbon takes more than half."""


def carbon_burden(inputs: Inputs) -> pd.Series:
    """The share of each obligor's earnings that its emissions would cost."""
    firms = inputs["emissions"].set_index("obligor_id")
    return inputs.settings.climate.carbon_price * firms["tonnes"] / firms["earnings"]


@pd_source(needs=("emissions", "obligors"), settings=("climate",))
def carbon_pd(inputs: Inputs) -> pd.Series:
    """Raise each reporting obligor's own PD with its carbon burden."""
    own = inputs["obligors"].set_index("obligor_id")["pd"]
    return expit(logit(own) + inputs.settings.climate.sensitivity * carbon_burden(inputs))


@lgd_source(needs=("emissions", "exposures"), settings=("climate",))
def stranded_assets(inputs: Inputs) -> pd.Series:
    """Give the loans of the most burdened firms the LGD of stranded assets."""
    burden = inputs["exposures"].set_index("exposure_id")["obligor_id"].map(carbon_burden(inputs))
    return pd.Series(inputs.settings.climate.stranded_lgd, burden.index[burden > 0.5])


@stage(needs=("emissions", "book"), writes=("financed_emissions", "fallbacks"))
def financed_emissions(inputs: Inputs) -> Frames:
    """Share each borrower's emissions by what the bank has lent it."""
    lent = inputs["book"].groupby("obligor_id")["drawn"].sum()
    firms = inputs["emissions"].join(lent, on="obligor_id", how="inner")
    share = np.minimum(firms["drawn"] / firms["firm_value"], 1)
    silent = lent.drop(firms["obligor_id"])
    treatment = "It reports no emissions, so none are counted. The effect is what it has drawn."
    return {
        "financed_emissions": firms[["obligor_id"]].assign(tonnes=share * firms["tonnes"]),
        "fallbacks": fallbacks("feeds.emissions", silent.index, treatment, silent),
    }
