"""The performing book, carried along one path of the cycle's factor.

Each exposure is spread over the grades by its chance of being in them. The provisions and capital
models say what it costs in each, so every total is a mean, and none is simulated.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from operator import add

import numpy as np
import pandas as pd

from ...core.choices.provisions import StageReason
from ...core.errors import ModelError
from ...core.frames import in_order_of
from ...core.progress import counting
from ...core.threads import in_threads
from ...models import provisions
from ...models.arrays import Floats, Ints
from ...models.provisions import LoanCurves, Outlook
from ...models.provisions.batches import distinct_rows, whole_years
from ...models.provisions.hazards import hazard_of
from ...models.provisions.loss import LossesAtDefault
from ...models.stress import migration
from ..engine.stage import Inputs, Skip
from ..portfolio.holdings import is_named_pool, is_retail
from ..provisions.curves import loan_curves, long_run_curves
from ..provisions.terms import book_for_provisions, loans_of, staging_rules
from ..shared.matrices import adjusted_migration
from ..shared.scenarios import cycle_correlation
from .grade_capital import CAPITAL, capital_by_grade
from .grades import RatingLadder

_LOANS_AT_ONCE, _PATHS_AT_ONCE = 2_048, 4
_KEPT = ["exposure_id", "obligor_id", "rating", "defaulted", "pd", "pd_source", "lgd", "ead"]
_FINAL = (
    *("new_ead", "new_loss", "stage_1_ecl", "stage_2_ecl", "stage_2_ead"),
    *("sa_rwa", "irb_rwa", "new_sa_rwa", "new_irb_rwa"),
)
_QUALITATIVE_TRIGGERS = [
    reason.value
    for reason in (
        StageReason.PAST_DUE,
        StageReason.WATCH_LIST,
        StageReason.IMPAIRED_AT_ORIGINATION,
    )
]


@dataclass(frozen=True, eq=False)
class Projected:
    """`totals` has a row for each quarter, and `final` one for each exposure at the last's end.

    Columns that begin with `new_` are of the defaults since today. The others are of what performs.
    """

    totals: pd.DataFrame
    final: pd.DataFrame
    by_grade: Floats
    """(quarters, grades) the EAD that migrates."""
    matrices: Floats | None
    repair_error: float


@dataclass(frozen=True, eq=False)
class _PathQuarters:
    """One path, and its place among the quarters of those that are projected together."""

    path: Outlook
    quarters: slice
    matrices: Floats | None
    repair_error: float

    @property
    def factor(self) -> tuple[Floats, Floats]:
        return self.path.mean.T, self.path.variance.T


class Projection:
    """What is the same under every scenario."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs
        self.book = book = book_for_provisions(inputs)
        self.shapes, self.loans = long_run_curves(book, inputs), loans_of(book)
        self.correlation, self.matrix, self.ladder = cycle_correlation(inputs), None, None
        self.migrates, self.start = np.zeros(len(book), bool), np.zeros(len(book), np.int64)
        with suppress(Skip):
            self.matrix, self.ladder = adjusted_migration(inputs).matrix, RatingLadder.of(inputs)
            held = is_retail(book) | is_named_pool(book, inputs.settings.portfolio)
            self.migrates = ~held & ~book["defaulted"].to_numpy()
            self.start = self.migrates * self.ladder.start(book)
        if self.correlation is None and self.migrates.any():
            # With no downgrades, RWA would fall in a downturn, and a failing bank could pass.
            raise ModelError(
                "A macro path must move ratings, and no rating history shows how strongly the "
                "cycle does so. Set correlation under [cycle], such as 0.15, or leave the paths "
                "out with stress.paths.scenarios = []."
            )
        today, self.ead = in_order_of(book, inputs["ecl"], "exposure_id"), book["ead"].to_numpy()
        self.has_qualitative_trigger = today["stage_reason"].isin(_QUALITATIVE_TRIGGERS).to_numpy()
        self.origination_pd = today["origination_lifetime_pd"].to_numpy()
        self.book = book = book[_KEPT]
        self.capital, self.capital_in_default = capital_by_grade(
            inputs, self.ladder, self.migrates, self.start, self.loans.lgd * self.ead
        )

    def along(self, paths: Sequence[Outlook]) -> Iterator[Projected]:
        """Each path is one row of quarters. Those that go together share the loans' schedules."""
        for at in counting(range(0, len(paths), _PATHS_AT_ONCE), "sets of scenarios"):
            yield from self._together(paths[at : at + _PATHS_AT_ONCE])

    def _together(self, paths: Sequence[Outlook]) -> list[Projected]:
        settings, legs = self.inputs.settings, []
        for path in paths:
            start, matrices, error = legs[-1].quarters.stop if legs else 0, None, 0.0
            if self.matrix is not None and self.correlation is not None:
                matrices, error = migration.quarterly_matrices(
                    self.matrix, self.correlation, path.mean[0], path.variance[0]
                )
            legs.append(_PathQuarters(path, slice(start, start + path.mean.size), matrices, error))
        sight = settings.provisions.reversion_years, settings.stress.paths.foresight
        ahead = Outlook.stack([migration.outlooks_along(path, *sight) for path in paths])
        years = whole_years(self.loans.life_years).max()
        # A market's PD has not seen the scenario, whatever else it looks ahead to.
        curves = loan_curves(self.book, self.shapes, ahead, years, self.inputs, unshifted=())
        pds, last = self._long_run_pds(curves), [leg.quarters.stop - 1 for leg in legs]
        final = np.zeros((len(legs), len(_FINAL), len(self.book)))

        def project(rows: Ints) -> tuple[pd.DataFrame, Floats]:
            amounts, by_grade = self._amounts(rows, pds[rows], legs, curves.take(rows))
            for at, name in enumerate(_FINAL):
                final[:, at, rows] = amounts[name][last]
            return pd.DataFrame({name: a.sum(axis=1) for name, a in amounts.items()}), by_grade

        parts = zip(
            *in_threads(project, self._batches(curves), what="batches of loans"), strict=True
        )
        totals, by_grade = (reduce(add, part) for part in parts)
        return [
            Projected(
                totals.iloc[leg.quarters].reset_index(drop=True),
                pd.DataFrame(own.T, columns=list(_FINAL), copy=False),
                by_grade[leg.quarters],
                leg.matrices,
                leg.repair_error,
            )
            for leg, own in zip(legs, final, strict=True)
        ]

    def _long_run_pds(self, curves: LoanCurves) -> Floats:
        """A point-in-time PD has today's cycle in it already, so a path starts from its grade."""
        pds = self.book["pd"].to_numpy()
        if self.ladder is None:
            return pds
        current = (curves.grade >= 0) & (self.book["pd_source"] == "point_in_time")
        return np.where(current, self.ladder.long_run[curves.grade.clip(0)], pds)

    def _batches(self, curves: LoanCurves) -> Iterator[Ints]:
        """Loans on one curve go together, so that it is worked out once."""
        order = np.lexsort((self.loans.life_years, curves.distinct()[1]))
        for chosen in (self.migrates, ~self.migrates & ~self.book["defaulted"].to_numpy()):
            rows = order[chosen[order]]
            yield from (
                rows[at : at + _LOANS_AT_ONCE] for at in range(0, len(rows), _LOANS_AT_ONCE)
            )

    def _amounts(
        self, rows: Ints, pds: Floats, legs: Sequence[_PathQuarters], curves: LoanCurves
    ) -> tuple[dict[str, Floats], Floats]:
        """Each (quarters, loans), and the EAD that migrates in (quarters, grades)."""
        settings, loans, ead = self.inputs.settings, self.loans.take(rows), self.ead[rows]
        migrates = bool(self.migrates[rows[0]]) and legs[0].matrices is not None
        at_default = LossesAtDefault.of(loans, settings.provisions.payments_a_year)
        some, kind = distinct_rows(self.start[rows], pds, curves.correlation)
        obligors = self.start[rows[some]], pds[some], curves.correlation[some], migrates
        moves = zip(*(self._moves(leg, *obligors) for leg in legs), strict=True)
        grades, defaults = (np.concatenate(part) for part in moves)
        defaults = defaults[:, kind]

        defaulted, lost = np.empty_like(defaults), np.empty_like(defaults)
        for leg in legs:
            lgd, new = loans.lgd, defaults[leg.quarters]
            if settings.stress.paths.lgd == "cyclical":
                lgd = migration.cyclical_lgd(pds, lgd, curves.correlation, *leg.factor)
            defaulted[leg.quarters], lost[leg.quarters] = new.cumsum(0), (new * lgd).cumsum(0)
        amounts = {"new_ead": defaulted * ead, "new_loss": lost * ead}
        for name, capital in zip(CAPITAL, self.capital_in_default[:, rows], strict=True):
            amounts[f"new_{name}"] = defaulted * capital

        by_grade = np.zeros((len(grades), len(settings.ratings.scale) - 1))
        for grade, of_kind in enumerate(np.ascontiguousarray(grades.T)):
            chance = of_kind[kind].T
            moved = self._in_grade(grade, rows, curves) if migrates else curves
            costs = dict(zip(CAPITAL, self.capital[grade][:, rows], strict=True))
            costs |= {"drawn": loans.drawn, **self._provided(rows, at_default.losses_on(moved))}
            for name, cost in costs.items():
                amounts[name] = amounts.get(name, 0) + chance * cost
            if migrates:
                by_grade[:, grade] = np.sum(chance * ead, axis=1)
        return amounts, by_grade

    def _moves(
        self, leg: _PathQuarters, start: Ints, pds: Floats, correlation: Floats, migrates: bool
    ) -> tuple[Floats, Floats]:
        """Of a unit lent today: (quarters, obligors, grades) what is held, and what defaults."""
        terms = self.inputs.settings.stress.paths
        hazards = provisions.shifted_hazards(hazard_of(pds), correlation, *leg.factor)
        matrices, multiples = migration.one_grade(len(hazards)), migration.QUARTER * hazards
        if migrates and leg.matrices is not None and self.ladder is not None:
            of_grade = hazard_of(self.ladder.long_run[start])
            of_grade = provisions.shifted_hazards(of_grade, correlation, *leg.factor)
            matrices, multiples = leg.matrices, hazards / of_grade
        grades, defaults = migration.migrate(
            matrices, start, multiples, terms.defaults == "replaced"
        )
        size = (1 + terms.growth) ** (migration.QUARTER * np.arange(1, len(hazards) + 1))[:, None]
        return grades * size[..., None], defaults * size

    def _in_grade(self, grade: int, rows: Ints, curves: LoanCurves) -> LoanCurves:
        assert self.ladder is not None
        hazards, chained = hazard_of(self.ladder.long_run), curves.grade >= 0
        ratio = np.where(chained, 1, hazards[grade] / hazards[self.start[rows]])
        return replace(curves, grade=np.where(chained, grade, -1), multiple=curves.multiple * ratio)

    def _provided(self, rows: Ints, losses: provisions.Losses) -> dict[str, Floats]:
        """The EAD and the provision in stages 1 and 2. Arrears and the watch list never cure."""
        settings, never = self.inputs.settings, np.zeros(len(rows), bool)
        indicators = provisions.StagingIndicators(
            defaulted=never,
            days_past_due=np.zeros(len(rows)),
            watch_list=self.has_qualitative_trigger[rows],
            impaired_at_origination=never,
            life_years=self.loans.life_years[rows],
            one_year_pd=losses.one_year_pd,
            lifetime_pd=losses.lifetime_pd,
            origination_lifetime_pd=self.origination_pd[rows],
        )
        stage, _ = provisions.assign_stages(indicators, staging_rules(settings))
        horizons = losses.twelve_months, losses.lifetime, settings.provisions.standard
        amounts = {"ead": self.ead[rows], "ecl": provisions.allowance(stage, *horizons)}
        return {
            f"stage_{n}_{name}": (stage == n) * amounts[name] for name in amounts for n in (1, 2)
        }
