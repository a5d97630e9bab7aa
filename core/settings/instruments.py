"""Settings for pricing credit instruments."""

from .section import Section


class InstrumentSettings(Section):
    pass
