"""Choices in the capital of derivatives and securitisations."""

from enum import StrEnum


class CvaSector(StrEnum):
    """The sectors by which the basic approach weighs a counterparty (MAR50.16)."""

    SOVEREIGN = "sovereign"
    LOCAL_GOVERNMENT = "local_government"
    FINANCIAL = "financial"
    BASIC_MATERIALS = "basic_materials"
    CONSUMER = "consumer"
    TECHNOLOGY = "technology"
    HEALTH_AND_UTILITIES = "health_and_utilities"
    OTHER = "other"


class SecuritisationApproach(StrEnum):
    """By the pool's IRB capital, the tranche's rating, or the pool's standardised capital."""

    SEC_IRBA = "sec_irba"
    SEC_ERBA = "sec_erba"
    SEC_SA = "sec_sa"
