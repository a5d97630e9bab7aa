"""Simulated exposure against repricing through QuantLib, in CPU time on one core; its memory; and
how large its errors are.

PYTHONPATH=tests python benchmarks/exposure.py [speed] [errors] [dates]
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from threadpoolctl import threadpool_limits

from lossbook.models.counterparty.grid import exposure_days
from lossbook.models.counterparty.paths import simulate_paths
from lossbook.models.counterparty.valuation import Valuer
from lossbook.tasks.stages.counterparty_exposure import counterparty_exposure
from lossbook.tasks.stages.swap_values import swap_values
from support.netting_sets import TODAY
from support.swaps import QuantLibPath, exchange, market, modelled, replicate, run, swap

PATHS, DATES = 5000, 32
BOOKS = ((10_000, 1, False), (10_000, 1, True), (10_000, 2000, False), (10_000, 2000, True))


def swaps(count: int, sets: int, currencies: tuple[str, ...] = ("USD", "EUR", "GBP")) -> list[dict]:
    """Seasoned, with 1 to 30 years left and a mean of 9."""
    rng = np.random.default_rng(1)
    return [
        swap(
            str(rng.choice(["pay_fixed", "receive_fixed"])),
            min(1 + rng.exponential(8), 30),
            rng.uniform(0.02, 0.05),
            1e6 * rng.lognormal(),
            currency=str(rng.choice(currencies)),
            last_fixing=0.04,
            netting_set_id=f"N{at % sets:04}",
        )
        for at in range(count)
    ]


def quantlib_rate() -> float:
    """Valuations a second. Its curve has 8 points and serves 200 swaps, and fixings are free."""
    rows = swaps(200, 1, ("USD",))
    economy, flows = modelled(rows)
    paths = simulate_paths(economy, np.arange(30 * 365), 10, seed=1, wanted=[0])
    rival, valuer, x = QuantLibPath(rows), Valuer(flows, paths), paths.states[0]
    rival.fix(x[:, 0])
    maturities = np.array([(row["maturity_date"] - TODAY).days for row in rows])
    pay_days, everything = np.union1d(flows.known.day, flows.deposits.day), rival.swaps
    seconds = count = gap = 0
    for day in map(int, exposure_days(maturities.max() - 1, DATES)[1::6]):
        alive = np.flatnonzero(maturities > day)
        rival.swaps = [everything[at] for at in alive]
        ours = valuer.at(day).of_groups(np.arange(len(rows)), len(rows))[alive, 0]
        gap = max(gap, np.abs(rival.values(day, x[day, 0], pay_days[pay_days > day]) - ours).max())
        points, started = (
            day + np.array([91, 365, 730, 1825, 2555, 3650, 7300, 11_000]),
            time.process_time(),
        )
        for state in x[day]:
            count += len(rival.values(day, state, points))
        seconds += time.process_time() - started
    print(f"QuantLib: {count / seconds:,.0f} valuations a second")
    print(f"  with a point on each pay day, no value differs by more than {gap:.1e} dollars")
    return count / seconds


def whole_stage(count: int, sets: int, margined: bool) -> tuple[float, float, float]:
    """Valuations, CPU seconds, and the process's largest resident size in GB."""
    rows = swaps(count, sets)
    tables = market(rows, {"margined": margined, "minimum_transfer": 1e4})
    with threadpool_limits(1):
        started = time.process_time()
        found = run(counterparty_exposure, tables, paths=PATHS, own_obligor_id="BANK")
        seconds = time.process_time() - started
    assert len(found["trade_exposures"]) == count
    days = [(row["maturity_date"] - TODAY).days for row in rows]
    valuations = PATHS * np.searchsorted(exposure_days(max(days), DATES), days).sum()
    return valuations, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def speed() -> None:
    rival = quantlib_rate()
    for count, sets, margined in (*BOOKS, (200, 200, False)):
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            valuations, seconds, memory = fresh.submit(whole_stage, count, sets, margined).result()
        print(
            f"{count:,} swaps in {sets:,} {'margined ' * margined}sets: {seconds:.1f} s, "
            f"{valuations / seconds / rival:,.0f} times QuantLib, {memory:.2f} GB"
        )


def errors() -> None:
    truths = replicate(2, 400_000, 16)
    for key, (values, errors) in replicate(200, PATHS, 16).items():
        truth = truths[key][0].mean()
        bias = values.mean() - truth
        print(
            f"{' '.join(key)}: spread {values.std(ddof=1) / errors.mean():.2f} standard errors, "
            f"bias {bias / errors.mean():+.2f} ({bias / truth:+.1%})"
        )


def dates() -> None:
    """The default dates against every day, or nearly, on books whose trades end between dates."""
    forwards = [exchange(years=years, price=1.27) for years in (0.1, 0.33, 0.7, 1.4)]
    rows = [
        *forwards,
        *(swap(years=years, notional=5e6, last_fixing=0.045) for years in (1.9, 2.6)),
    ]
    value = run(swap_values, market(rows))["trade_values"]["value"].sum()
    margined = {"margined": True, "variation_margin": value}
    for terms in ({}, margined, margined | {"minimum_transfer": 5e4}):
        coarse, fine = (
            run(counterparty_exposure, market(rows, terms), paths=100_000, dates_in_first_year=n)[
                "simulated_exposures"
            ].iloc[0]
            for n in (DATES, 365)
        )
        gaps = {name: coarse[name] / fine[name] - 1 for name in ("epe", "effective_epe", "cva")}
        print(list(terms), ", ".join(f"{name} {gap:+.1%}" for name, gap in gaps.items()))


if __name__ == "__main__":
    with threadpool_limits(1):
        for study in (speed, errors, dates):
            if study.__name__ in sys.argv[1:] or not sys.argv[1:]:
                study()
