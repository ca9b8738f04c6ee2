"""The charts for a notebook or a script: `plot` draws one, and `chart_data` gives its numbers."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from seirgui.analysis.study import Study
from seirgui.files.figure.footnotes import CAVEAT_LOG, caveats_of
from seirgui.files.figure.options import FigureOptions
from seirgui.files.figure.panels import build_figure
from seirgui.scenario.errors import InputError, quoted
from seirgui.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_OPTIONS_OF_A_PAGE = ("width", "height", "dpi", "columns")


def plot(
    scenario: Scenario, chart: str | Sequence[str], ax: "Axes | None" = None, **options: Any
) -> "Figure":
    """Draw a chart with Matplotlib, in the style that is in force.

    The chart's caveats are written under it. Matplotlib's settings are never changed.

    Parameters
    ----------
    scenario : Scenario
        The scenario to draw.
    chart : str or sequence of str
        A chart's name, such as "trajectories". Without `ax`, several names make lettered panels.
    ax : matplotlib.axes.Axes, optional
        Where to draw. A chart's small side plots are then left out. By default a new figure is
        made, which a notebook shows, and which pyplot does not know of.
    **options
        The options of `export`, such as ``log``, ``x_range``, ``show``, ``toggle``, ``vary``,
        ``label`` and ``colour``. With `ax`, those that size the figure are refused.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that holds the chart. Save it with its method ``savefig``.

    Raises
    ------
    InputError
        If an option is not valid, or the scenario has no such chart.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> measles = seirgui.example("measles")
    >>> figure, (left, right) = plt.subplots(1, 2, layout="constrained")
    >>> figure = seirgui.plot(measles, "trajectories", ax=left, log=True)
    >>> figure = seirgui.plot(measles, "bifurcation", ax=right, vary={"R0": (0.5, 20)})
    """
    from matplotlib.axes import Axes

    from seirgui.api.drawing import draw_in_place, new_figure

    chosen = FigureOptions.from_keywords(options)
    if ax is None:
        return new_figure(*build_figure(Study(scenario), chart, chosen), chosen)
    if not isinstance(ax, Axes):
        raise InputError(f"{quoted(ax)} is not one Matplotlib Axes, such as axes[0]", "ax")
    for name in _OPTIONS_OF_A_PAGE:
        if options.get(name) is not None:
            raise InputError("this belongs to the figure that holds ax; set it there", name)
    settings, charts = build_figure(Study(scenario), chart, chosen)
    if len(charts) > 1:
        raise InputError("one Axes holds one chart; call plot once for each", "chart")
    return draw_in_place(settings, charts[0], chosen, ax)


def chart_data(scenario: Scenario, chart: str, **options: Any) -> dict[str, np.ndarray]:
    """Return the numbers behind a chart: the columns of its CSV file.

    The chart's caveats are logged as warnings.

    Parameters
    ----------
    scenario : Scenario
        The scenario that the chart shows.
    chart : str
        One chart's name, such as "roots".
    **options
        The options of `export`, such as ``vary`` and ``show``.

    Returns
    -------
    dict of str to numpy.ndarray
        Columns of equal length, which `pandas.DataFrame` takes as they are. An empty cell is NaN.

    Raises
    ------
    InputError
        If an option is not valid, or the scenario has no such chart.

    Examples
    --------
    >>> roots = seirgui.chart_data(seirgui.example("measles"), "roots", show="endemic")
    >>> rightmost = roots["re"].max()
    """
    chosen = FigureOptions.from_keywords(options)
    charts = build_figure(Study(scenario), chart, chosen, runs=False).charts
    if len(charts) > 1:
        raise InputError("each chart has its own columns; name one chart", "chart")
    for caveat in caveats_of(charts[0]):
        CAVEAT_LOG.warning("%s", caveat)
    return {name: np.array(column) for name, column in charts[0].table().items()}
