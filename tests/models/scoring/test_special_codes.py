import numpy as np
import pytest

from lossbook.models.scoring.special_codes import find_codes

AMOUNTS = {
    "score": lambda rng, n: rng.normal(680, 60, n).clip(300, 850).round(),
    "balance": lambda rng, n: rng.lognormal(9, 1.5, n).round(),
    "limit": lambda rng, n: rng.lognormal(11, 0.8, n).round(-4),
    "ratio": lambda rng, n: rng.standard_t(3, n).round(2),
    "age": lambda rng, n: rng.integers(18, 101, n),
    "enquiries": lambda rng, n: rng.geometric(0.3, n) - 1,
    "status": lambda rng, n: rng.integers(-2, 9, n),
    "flag": lambda rng, n: 100 * rng.integers(0, 2, n),
    "price": lambda rng, n: 100 * rng.integers(1, 40, n) - 1,
}


@pytest.mark.parametrize("kind", AMOUNTS)
def test_ordinary_amounts_hold_no_code_and_a_far_run_of_nines_is_found_among_any(kind):
    rng = np.random.default_rng(1)
    for size in rng.integers(200, 5000, 15):
        amounts = AMOUNTS[kind](rng, size).astype(float)
        assert find_codes(amounts).tolist() == []
        assert find_codes(np.append(amounts, -99_999_999)).tolist() == [-99_999_999]


@pytest.mark.parametrize(
    ("amounts", "codes"),
    [
        (np.arange(300, 851), [-9999, -9998, 9999]),
        (np.arange(300, 851), [0, 1]),
        (np.arange(120), [-9, -8, -7]),
        (-np.arange(18_000), [365_243]),
        (np.arange(14), [96, 98]),
    ],
)
def test_the_codes_of_well_known_files_are_found(amounts, codes):
    assert find_codes(np.append(amounts, np.repeat(codes, 10)).astype(float)).tolist() == codes
