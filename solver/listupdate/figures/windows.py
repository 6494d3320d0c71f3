"""Which stretch of a long schedule a plot or a table shows."""

from listupdate.runtime.errors import InputError
from listupdate.runtime.limits import check_whole

FEW_ITEMS = 12  # whose lines can all be told apart
_USUAL_STEPS, _MOST_STEPS = 60, 200


def needs_overview(size: int, length: int) -> bool:
    """Say whether a schedule is too large for a wiring diagram of its start to tell much."""
    return length > (_MOST_STEPS if size <= FEW_ITEMS else _USUAL_STEPS)


def window_steps(window: range | tuple[int, int] | None, length: int, focus: int = 0) -> range:
    """Return the steps to draw of `length` requests: the window's, or else some around `focus`."""
    if window is None:
        start = 0 if focus < _USUAL_STEPS else focus - _USUAL_STEPS // 2
        start = max(0, min(start, length - _USUAL_STEPS))
        return range(length)[start : start + _USUAL_STEPS]
    if isinstance(window, range) and window.step == 1:
        window = window.start + 1, window.stop
    if not isinstance(window, tuple | list) or len(window) != 2:
        raise InputError(f"a window is two request numbers, such as (101, 160), not {window!r}")
    first, last = window
    check_whole("the window's first request", first, 1)
    check_whole("the window's last request", last, first)
    if first > length:
        raise InputError(f"the window starts at request {first:,}, and there are only {length:,}")
    steps = range(length)[first - 1 : last]
    if len(steps) > _MOST_STEPS:
        raise InputError(
            f"a window holds at most {_MOST_STEPS} requests, and this one has {len(steps):,}"
        )
    return steps
