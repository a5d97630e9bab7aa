"""Expected credit loss: curves under each outlook, the loss on them, stages and overlays."""

from .hazards import LoanCurves, Outlook, chain_hazards, shifted_hazards
from .loss import Loans, Losses, expected_losses
from .staging import StagingIndicators, StagingRules, allowance, assign_stages

Signs = StagingIndicators
"""Another name for it, which programs may use."""

__all__ = [
    "LoanCurves",
    "Loans",
    "Losses",
    "Outlook",
    "Signs",
    "StagingIndicators",
    "StagingRules",
    "allowance",
    "assign_stages",
    "chain_hazards",
    "expected_losses",
    "shifted_hazards",
]
