"""Settings for the capital of derivatives and securitisations."""

from .section import Section


class StructuredCapitalSettings(Section):
    pass
