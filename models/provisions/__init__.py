"""Expected credit loss: curves under each outlook, the loss on them, stages and overlays."""

from .allocation import spread_within
from .hazards import LoanCurves, Outlook, chain_hazards, shifted_hazards
from .loss import Loans, Losses, expected_losses
from .staging import Signs, StagingRules, allowance, assign_stages, hazard_ratio

__all__ = [
    "LoanCurves",
    "Loans",
    "Losses",
    "Outlook",
    "Signs",
    "StagingRules",
    "allowance",
    "assign_stages",
    "chain_hazards",
    "expected_losses",
    "hazard_ratio",
    "shifted_hazards",
    "spread_within",
]
