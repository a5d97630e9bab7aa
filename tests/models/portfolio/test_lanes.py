import hashlib
import inspect

import numpy as np
from numba import njit
from pytest import approx
from scipy import stats

from lossbook.models.portfolio import claim_kernel, kernel, lanes
from lossbook.models.portfolio.lanes import HALF, draw_rows, normal_cdf, zero_rows


def normals(block_key, count):
    rows = zero_rows(count)
    draw_rows(np.uint64(block_key), np.arange(count, dtype=np.uint64), rows)
    return rows[:, :HALF].astype(float)


def test_a_change_to_the_lanes_compiles_the_kernel_afresh():
    digest = hashlib.sha256(inspect.getsource(lanes).encode()).hexdigest()[:12]
    assert digest == kernel.LANES_DIGEST, f"Set LANES_DIGEST in kernel.py to {digest}."


def test_a_change_to_the_kernel_compiles_the_claim_kernel_afresh():
    digest = hashlib.sha256(inspect.getsource(kernel).encode()).hexdigest()[:12]
    assert digest == claim_kernel.KERNEL_DIGEST, f"Set KERNEL_DIGEST to {digest}."


def test_draws_are_standard_normal_far_into_both_tails():
    edges = np.array([-np.inf, -4.5, *np.arange(-4, 4.1, 0.25), 4.5, np.inf])
    counts = sum(np.histogram(normals(key, 4000), edges)[0] for key in range(5))
    assert stats.chisquare(counts, counts.sum() * np.diff(stats.norm.cdf(edges))).pvalue > 0.01


def test_neighbouring_keys_blocks_and_lanes_are_independent():
    first, second = normals(1, 4000), normals(2, 4000)
    quarter = HALF // 2
    for a, b in [
        (first, second),
        (first[1:], first[:-1]),
        (first[1:], second[:-1]),
        (first[:, 1:], first[:, :-1]),
        (first[:, quarter:], first[:, :quarter]),
    ]:
        for power in (1, 2):
            correlation = np.corrcoef(a.ravel() ** power, b.ravel() ** power)[0, 1]
            assert abs(correlation) < 3.5 / np.sqrt(a.size)


def test_the_kernels_normal_cdf_matches_scipy_to_five_digits_in_the_tail():
    cdf = njit(lambda x: normal_cdf(x))
    points = np.linspace(-7.99, 9, 2001).astype(np.float32)
    assert [cdf(x) for x in points] == approx(stats.norm.cdf(points.astype(float)), rel=1e-5, abs=0)
    assert (cdf(np.float32(-np.inf)), cdf(np.float32(np.inf))) == (0, 1)


def test_numba_still_leaves_reference_counts_out_of_the_kernels():
    """It is a private option. Without it a kernel would be slower, and nothing would say so."""

    def first(values):
        return values[1:][0]

    plain, bare = njit(first), lanes.inner(first)
    for function in (plain, bare):
        function.compile("float64(float64[:])")
    counted, uncounted = (next(iter(f.inspect_llvm().values())) for f in (plain, bare))
    assert "NRT_" in counted and "NRT_" not in uncounted
