"""Default risk from accounts, characteristics and payment behaviour."""

from .altman import z_ratios, z_score, z_zone
from .bins import Bins
from .master_scale import nearest_grade
from .roll_rates import RollRates
from .scorecard import Scorecard, cross_validated_log_odds, fit_scorecard
from .shadow import ShadowScale

__all__ = [
    "Bins",
    "RollRates",
    "Scorecard",
    "ShadowScale",
    "cross_validated_log_odds",
    "fit_scorecard",
    "nearest_grade",
    "z_ratios",
    "z_score",
    "z_zone",
]
