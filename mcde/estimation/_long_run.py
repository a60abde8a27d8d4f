"""The covariance of the sums of series, one a row, as a matrix R such that it is R R'."""

import numpy as np
from scipy import fft

from mcde._types import Floats
from mcde.estimation._criterion import scattered_rows

_VALUES_AT_ONCE = 2**21
_POOLED_SERIES = 32
_LARGEST_COEFFICIENT = 0.97  # nearer to 1, undoing the filter would magnify its error without end
_LONGEST_SHARE = 1 / 8  # of the rows, for the lags
_MOST_LOST = 0.4


def bartlett_root(series: Floats, lags: int, filters: Floats | None = None) -> Floats:
    """Newey and West's estimate, whose triangular weights are those of products of moving sums.

    ``filters`` has an AR(1) coefficient for each series, to take out first and put back after.
    """
    count, size = series.shape
    root = np.zeros((count, size + lags))
    step = max(1, _VALUES_AT_ONCE // size)
    for start in range(0, count, step):
        part = slice(start, start + step)
        values, sums = series[part], root[part]
        sums[:, :size] = values if filters is None else _filtered(values, filters[part])
        np.cumsum(sums, axis=1, out=sums)
        sums[:, lags + 1 :] -= sums[:, : size - 1].copy()
    root /= np.sqrt(lags + 1)
    return root


def automatic_root(series: Floats) -> tuple[Floats, int]:
    """A prewhitened Bartlett estimate (Andrews and Monahan, 1992), and its number of lags."""
    size = series.shape[1]
    first = np.einsum("ai,ai->a", series[:, 1:], series[:, :-1])
    first /= np.einsum("ai,ai->a", series, series)
    filters = np.clip(first + (1 + 3 * first) / size, -_LARGEST_COEFFICIENT, _LARGEST_COEFFICIENT)
    pooled = scattered_rows(len(series), _POOLED_SERIES) if len(series) > _POOLED_SERIES else ...
    # The lags suit the series as they are, since one coefficient can miss a faint, long memory.
    lags = int(
        min(1.1447 * (_memory(series[pooled]) ** 2 * size) ** (1 / 3), _LONGEST_SHARE * size)
    )
    root = bartlett_root(series, lags, filters)
    # The triangle discounts whatever memory the filter leaves.
    lost = min(_memory(_filtered(series[pooled], filters[pooled])) / (lags + 1), _MOST_LOST)
    # Centring takes about lags / size off the variance, and its noise calls for Student's t on
    # 1.5 size / lags degrees of freedom. To first order these add 0.5 and 0.8 of that share.
    root *= (1 + 1.3 * lags / size) / np.sqrt(1 - lost)
    return root, lags


def _filtered(series: Floats, filters: Floats) -> Floats:
    """The residuals, on the scale that keeps their long-run variance that of the series."""
    residuals = series.copy()
    residuals[:, 1:] -= filters[:, None] * series[:, :-1]
    residuals[:, 0] *= np.sqrt(1 - filters**2)
    return residuals / (1 - filters[:, None])


def _memory(series: Floats) -> float:
    """The mean lag, weighted by the autocorrelations of all the series together.

    They are summed over spans of lags that double, for as long as a sum stands out from noise.
    That finds the small, lasting correlations of clustered volatility, which no one lag shows.
    """
    size = series.shape[1]
    length = fft.next_fast_len(size + size // 4 + 1, real=True)
    covariances = fft.irfft(np.abs(fft.rfft(series, length)) ** 2, length)[:, : size // 4 + 1]
    correlations = np.mean(covariances / covariances[:, :1], axis=0)
    start, stop = 1, 5
    while stop <= correlations.size:
        if correlations[start:stop].sum() <= 0.5 * np.sqrt((stop - start) / size):
            break
        start, stop = stop, 2 * stop - 1
    kept = correlations[1:start]
    return max(0.0, float(2 * kept @ np.arange(1, start) / (1 + 2 * kept.sum())))
