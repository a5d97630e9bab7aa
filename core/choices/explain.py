"""What a change in a figure is put down to, and the figures that are explained."""

from enum import StrEnum


class Part(StrEnum):
    """The inputs change in this order, from `settings` to `new_business`."""

    SETTINGS = "settings"
    REPAID = "repaid"
    WRITE_OFF = "write_off"
    BALANCES = "balances"
    TERMS = "terms"
    DEFAULT = "default"
    TIME = "time"
    CURE = "cure"
    MIGRATION = "migration"
    RECALIBRATION = "recalibration"
    MARKET_DATA = "market_data"
    FX = "fx"
    OVERLAYS = "overlays"
    REJECTED_ROWS = "rejected_rows"
    NEW_BUSINESS = "new_business"

    UNSPLIT = "unsplit"
    CODE = "code"
    NOISE = "noise"

    @property
    def label(self) -> str:
        return _LABELS[self]

    def label_in(self, section: object) -> str:
        """With the section of the settings, if the step has one."""
        return f"{self.label}: {section}" if isinstance(section, str) else self.label


_LABELS = {
    Part.SETTINGS: "Settings",
    Part.REPAID: "Repaid",
    Part.WRITE_OFF: "Defaulted loans that have gone",
    Part.BALANCES: "Changed balances",
    Part.TERMS: "Terms and security",
    Part.DEFAULT: "New defaults",
    Part.TIME: "Passage of time",
    Part.CURE: "Cures",
    Part.MIGRATION: "Rating migration",
    Part.RECALIBRATION: "Recalibration",
    Part.MARKET_DATA: "Market data",
    Part.FX: "Exchange rates",
    Part.OVERLAYS: "Overlays",
    Part.REJECTED_ROWS: "Rows rejected or mended",
    Part.NEW_BUSINESS: "New business",
    Part.UNSPLIT: "Not separable",
    Part.CODE: "Version of Lossbook",
    Part.NOISE: "Simulation noise",
}

MEASURES = {
    "ead": "EAD",
    "expected_loss": "Expected loss",
    "provisions": "Provisions",
    "rwa": "RWA",
    "sa_rwa": "Standardised RWA",
    "irb_rwa": "IRB RWA",
    "economic_capital": "Economic capital",
}
