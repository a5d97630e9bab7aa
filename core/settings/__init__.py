"""Everything that `lossbook.toml` can say. Each subject's sections are in a module of its own."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ..choices.portfolio import PortfolioModel
from ..errors import SettingsError
from ..feeds.definition import Feed
from .counterparty import CounterpartySettings
from .exposures import ExposureSettings
from .instruments import InstrumentSettings
from .market import MarketSettings
from .obligors import ObligorSettings
from .portfolio import PortfolioSettings
from .provisions import ProvisionSettings
from .quality import Quality
from .ratings import RatingSettings
from .report import Report
from .returns import ReturnSettings
from .schedule import Schedule
from .scoring import ScoringSettings
from .section import Section
from .sources import Limits, Source, one_or_many
from .stress import StressSettings
from .structured_capital import StructuredCapitalSettings

# These say where, when and how fast a run works. What the feed settings do to the
# result is already in the content of the inputs, and what a plug-in does is in its source.
_OPERATIONAL: dict[str, Any] = {
    "data_dir": True,
    "warehouse_dir": True,
    "plugins": True,
    "feeds": True,
    "limits": True,
    "schedule": True,
    "report": True,
    "quality": {"suites_dir"},
    "portfolio": {"threads", "scheduler"},
}


class _ProjectSettings(Section):
    base_currency: str = Field(default="USD", pattern=r"^[A-Z]{3}$")
    """The currency of every published amount: three capital letters."""
    data_dir: str = "data"
    """The folder in which files land, relative to the project."""
    warehouse_dir: str = "warehouse"
    """The folder with the warehouse, relative to the project."""
    plugins: tuple[str, ...] = ()
    """Python files, relative to the project, with its own feeds, tables, settings and stages."""
    feeds: dict[str, Annotated[tuple[Source, ...], BeforeValidator(one_or_many)]] = Field(
        default_factory=dict
    )
    limits: Limits = Limits()
    quality: Quality = Quality()
    schedule: Schedule = Schedule()
    report: Report = Report()


class Settings(
    ReturnSettings,
    StressSettings,
    PortfolioSettings,
    StructuredCapitalSettings,
    InstrumentSettings,
    CounterpartySettings,
    ProvisionSettings,
    ExposureSettings,
    ObligorSettings,
    ScoringSettings,
    MarketSettings,
    RatingSettings,
    _ProjectSettings,
):
    """A project's settings, with one profile applied."""

    def sources(self, feed: Feed) -> tuple[Source, ...]:
        return self.feeds.get(feed.name, (Source(),))

    def max_age_days(self, feed: Feed) -> int | None:
        return self.quality.max_age_days.get(feed.name, feed.max_age_days)

    @property
    def has_correlated_factors(self) -> bool:
        """Whether any stage simulates the book."""
        simulations = PortfolioModel.SIMULATION_DEFAULT, PortfolioModel.SIMULATION_MIGRATION
        reverse = self.stress.reverse.losses or self.stress.reverse.capital_shares
        return bool(reverse) or any(model in simulations for model in self.portfolio.models)

    def material(self) -> dict[str, Any]:
        """The settings that can change a result."""
        return material(self.model_dump(mode="json"))


def capital_basis(settings: Settings) -> tuple[PortfolioModel, float]:
    """The model and the level whose economic capital is allocated."""
    own, run = settings.returns, settings.portfolio
    for name, asked, among in (
        ("model", own.model, "models"),
        ("confidence", own.confidence, "confidence"),
    ):
        if asked is not None and asked not in getattr(run, among):
            raise SettingsError(
                f"lossbook.toml: returns.{name} is {asked}. Add it to portfolio.{among}, or choose "
                "one of those."
            )
    sees_names = (model for model in run.models if model is not PortfolioModel.VASICEK)
    model = own.model or next(sees_names, PortfolioModel.VASICEK)
    return model, own.confidence or max(run.confidence)


def material(settings: dict[str, Any]) -> dict[str, Any]:
    """Those of the recorded settings that can change a result."""
    return {
        name: {key: v for key, v in value.items() if key not in left_out} if left_out else value
        for name, value in settings.items()
        if (left_out := _OPERATIONAL.get(name)) is not True
    }
