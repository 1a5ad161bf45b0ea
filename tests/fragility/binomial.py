"""Judging how often an interval held the truth, in independent trials."""

from scipy.stats import binom

_FALSE_ALARM, _MISSED = 0.001, 0.01


def assert_coverage(held, *right, detects):
    """The count must lie in the central 99.9% of the binomial distribution for a `right` coverage.

    Two of those stand for all between them. The trials must also be so many that each coverage in
    `detects` would fail 99 times in 100.
    """
    trials, count = len(held), int(sum(held))
    least = binom.ppf(_FALSE_ALARM / 2, trials, min(right))
    most = binom.isf(_FALSE_ALARM / 2, trials, max(right))
    for wrong in detects:
        passes = binom.cdf(most, trials, wrong) - binom.cdf(least - 1, trials, wrong)
        assert passes < _MISSED, f"{trials} trials cannot detect a coverage of {wrong:.0%}"
    assert least <= count <= most, f"{count} of {trials} held it, and not {least:g} to {most:g}"
