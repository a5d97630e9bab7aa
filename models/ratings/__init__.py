"""Rating scales, rating histories, and the transition matrices estimated from them."""

from .aalen_johansen import aalen_johansen_estimate
from .cohort import cohort_estimate
from .duration import duration_estimate
from .em import em_estimate
from .embeddability import diagnose_embeddability
from .estimate import EstimationPolicy, TransitionEstimate
from .generator import fit_generator
from .history import HistoryPolicy, RatingHistory, rating_history
from .laws import LawFit, fit_law
from .lives import Lives, lives_by_grade
from .migration import Migration
from .mortality import MortalityTable, mortality_table
from .scale import UNKNOWN, WITHDRAWN, RatingScale
from .supplied import supplied_estimate
from .thin_data import Adjustment, AdjustmentPolicy, adjust
from .window import Window, yearly_counts

__all__ = [
    "UNKNOWN",
    "WITHDRAWN",
    "Adjustment",
    "AdjustmentPolicy",
    "EstimationPolicy",
    "HistoryPolicy",
    "LawFit",
    "Lives",
    "Migration",
    "MortalityTable",
    "RatingHistory",
    "RatingScale",
    "TransitionEstimate",
    "Window",
    "aalen_johansen_estimate",
    "adjust",
    "cohort_estimate",
    "diagnose_embeddability",
    "duration_estimate",
    "em_estimate",
    "fit_generator",
    "fit_law",
    "lives_by_grade",
    "mortality_table",
    "rating_history",
    "supplied_estimate",
    "yearly_counts",
]
