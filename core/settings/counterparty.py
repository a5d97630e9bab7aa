"""Settings for simulated counterparty exposure."""

from .section import Section


class CounterpartySettings(Section):
    pass
