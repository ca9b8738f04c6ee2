"""Numbered weeks as days of the calendar. Agencies differ in which years have a week 53."""

from collections.abc import Callable, Collection
from datetime import date
from itertools import pairwise

Week = tuple[int, int]  # the year, and the week in it
WeekStart = Callable[[int, int], float]  # gives a day as `date.toordinal` does

_YEAR_DAYS = 365.25
# Over fewer years than this, weeks of seven days stay within three days of the calendar.
_DRIFTING_YEARS = 3


def iso_week(year: int, week: int) -> float:
    return date.fromisocalendar(year, 1, 1).toordinal() + 7 * (week - 1)


def mmwr_week(year: int, week: int) -> float:
    """As in the Americas: weeks begin on Sunday, and the first holds 4 January."""
    fourth = date(year, 1, 4)
    return fourth.toordinal() - fourth.isoweekday() % 7 + 7 * (week - 1)


def week_calendar(weeks: Collection[Week]) -> tuple[WeekStart, str]:
    """The calendar in which these weeks follow one another, and a sentence that names it."""
    ordered = sorted(weeks)
    if _fits(iso_week, ordered):
        return iso_week, "Weeks are ISO weeks, which begin on Monday."
    if _fits(mmwr_week, ordered):
        return mmwr_week, "Weeks are MMWR weeks, which begin on Sunday."
    first = ordered[0][0]
    long_years = {year for year, week in ordered if week == 53}
    is_stretched = not long_years and ordered[-1][0] - first >= _DRIFTING_YEARS

    def counted(year: int, week: int) -> float:
        weeks_on = 52 * (year - first) + sum(each < year for each in long_years) + week - 1
        return iso_week(first, 1) + weeks_on * (_YEAR_DAYS / 52 if is_stretched else 7)

    if is_stretched:
        return counted, "Each year is taken as 52 equal weeks."
    return counted, "A year has a week 53 only where the table shows one."


def _fits(start: WeekStart, weeks: list[Week]) -> bool:
    def is_long(year: int) -> bool:
        return start(year + 1, 1) - start(year, 1) > 52 * 7

    if any(week == 53 and not is_long(year) for year, week in weeks):
        return False
    steps = [b[1] - a[1] for a, b in pairwise(weeks) if a[0] == b[0]]
    step = min(steps, default=1)
    # A year that the table ends after 52 weeks, with no hole, is no long year.
    return not any(
        is_long(a[0]) and a[1] < 53 and b == (a[0] + 1, a[1] + step - 52)
        for a, b in pairwise(weeks)
    )
