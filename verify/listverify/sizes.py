"""How much a search takes on: by default, and at most, so that the rest is refused at once."""

from __future__ import annotations

import math

from listupdate import InputError

# What a search covers unless told otherwise.
ITEMS, LENGTH, TRIALS, CLIMBS, EXAMPLES = 5, 50, 10_000, 50, 100

MAX_GRAPH_ITEMS = 6
DP_TRIAL_ITEMS = 8  # on longer lists the LP settles a trial sooner
REFERENCE_ITEMS = 7  # the reference DP is slow past this
SECOND = 10**9  # of effort, very roughly, on one core

_MAX_DP_ITEMS = 11
_LP_EFFORT = 2_000  # for each request and pair of items, on uniform requests
_MAX_TRIAL = 20 * SECOND
_MAX_CAMPAIGN = 30 * 86_400 * SECOND


def require(least: int, **counts: object) -> None:
    """Refuse any named count that is no integer, or is below `least`."""
    for name, count in counts.items():
        if type(count) is not int or count < least:
            raise InputError(f"{name.replace('_', ' ')} must be {least} or more, not {count!r}")


def effort(items: int, length: int) -> int:
    """Estimate the DP's work on one instance, or refuse a list too long for trials."""
    if items > _MAX_DP_ITEMS:
        raise InputError(
            f"each instance is solved over all {items}! orders, which cannot finish; "
            f"use at most {_MAX_DP_ITEMS} items"
        )
    return (length + 20) * (math.factorial(items) + 2_000)


def gap_effort(items: int, length: int) -> int:
    """Estimate the work of `costs.gap`. For the LP that is a typical figure, and no bound."""
    if items <= DP_TRIAL_ITEMS:
        return effort(items, length)
    return (length + 20) * items**2 * _LP_EFFORT


def check_campaign(trial: int, trials: int) -> None:
    """Refuse a campaign that is out of reach, given one trial's effort."""
    if trial > _MAX_TRIAL:
        raise InputError(
            f"a single trial would take some {trial // SECOND:,} s; use fewer items or requests"
        )
    if trial * trials > _MAX_CAMPAIGN:
        days = trial * trials // (86_400 * SECOND)
        raise InputError(f"{trials:,} trials would take some {days:,} days of one core; use fewer")


def batch(trial: int) -> int:
    """Return how many trials of this effort make a batch, of well under a second."""
    return max(1, min(200, SECOND // 4 // trial))


def graph_states(items: int, asked: int | None = None) -> int:
    """Return the limit on pairs of work functions: as `asked`, or under a minute's worth."""
    if items > MAX_GRAPH_ITEMS:
        raise InputError(
            f"a work function on {items} items has {items}! entries, too many to search them all; "
            f"use at most {MAX_GRAPH_ITEMS} items"
        )
    if asked is None:
        return 20_000 if items == 6 else 500_000
    require(1, max_states=asked)
    most = 8 * 2**30 // (2 * math.factorial(items) + 600)
    if items > 4 and asked > most:  # the smaller graphs close long before
        raise InputError(f"more than {most:,} states on {items} items would need over 8 GB")
    return asked
