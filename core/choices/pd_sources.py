"""Where an obligor's PD can come from."""

from enum import StrEnum


class PdSource(StrEnum):
    """Each but `obligor` is a `source` of `pd_curves`, whose subjects are grades or obligors."""

    OBLIGOR = "obligor"

    RATING = "rating"
    POINT_IN_TIME = "point_in_time"
    MORTALITY = "mortality"
    WEIBULL = "weibull"
    GOMPERTZ = "gompertz"
    LOG_LOGISTIC = "log_logistic"

    CDS = "cds"
    BOND = "bond"
    BOND_PRICE = "bond_price"
    MARKET_PROXY = "market_proxy"

    MERTON = "merton"
    FIRST_PASSAGE = "first_passage"
    CREDITGRADES = "creditgrades"
    DISTANCE_TO_DEFAULT = "distance_to_default"

    Z_SCORE = "z_score"
    SCORECARD = "scorecard"
    ROLL_RATES = "roll_rates"

    @property
    def by_rating(self) -> bool:
        return self in (
            PdSource.RATING,
            PdSource.POINT_IN_TIME,
            PdSource.MORTALITY,
            PdSource.WEIBULL,
            PdSource.GOMPERTZ,
            PdSource.LOG_LOGISTIC,
            PdSource.MARKET_PROXY,
        )


def is_by_rating(source: str) -> bool:
    """For any `source` of `pd_curves`. A plug-in's curves are obligors'."""
    return source in PdSource.__members__.values() and PdSource(source).by_rating


QUOTED = (PdSource.CDS, PdSource.BOND, PdSource.BOND_PRICE)
"""The sources of `hazard_curves`, with the purest measure of credit first."""
