"""Simulated exposure against repricing through QuantLib, in CPU time on one core, and its memory.

PYTHONPATH=tests python benchmarks/exposure.py
"""

import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from threadpoolctl import threadpool_limits

from lossbook.models.counterparty.grid import exposure_days
from lossbook.models.counterparty.paths import simulate_paths
from lossbook.models.counterparty.valuation import Valuer
from lossbook.tasks.derivatives.stages.counterparty_exposure import counterparty_exposure
from support.netting_sets import TODAY
from support.swaps import QuantLibPath, market, modelled, run, swap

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


if __name__ == "__main__":
    with threadpool_limits(1):
        speed()
