"""The picture of a trade-off."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gapsched.plots import style
from gapsched.plots.scale import Scale
from gapsched.tradeoff import Frontier

_MOST_MARKERS = 60
_PLAIN_POWERS = 30


def plot_frontier(frontier: Frontier, ax: Axes | None = None) -> Axes:
    """Draw the optimum against the budget, as steps, since budgets are whole numbers.

    Args:
        frontier: What ``gapsched.frontier`` returned.
        ax: The matplotlib axes to draw on. By default a new figure is made.

    Returns: The axes.
    Raises: Nothing of its own.
    Complexity: Linear in the number of budgets.

    >>> import gapsched
    >>> found = gapsched.frontier("min-total-flow", gapsched.Instance([0, 2, 10]))
    >>> plot_frontier(found).get_xlabel()
    'gaps allowed'
    """
    if ax is None:
        ax = Figure(figsize=(6.4, 4), layout="constrained").subplots()
    budgets = [budget for budget, _ in frontier.points]
    values = [value for _, value in frontier.points]
    positive = [value for value in values if value > 0]
    # Flow falls so steeply at first that a linear scale would show only the two axes.
    steep = len(positive) > _MOST_MARKERS and max(positive) > 1000 * min(positive)
    scale = Scale.covering(min(values, default=0), max(values, default=0))
    if steep and abs(scale.exponent) < _PLAIN_POWERS:
        scale = Scale(scale.low, scale.high)
    heights = [scale(value) for value in values]
    marker = "o" if len(budgets) <= _MOST_MARKERS else ""
    ax.step(budgets, heights, where="post", color=style.RUN, marker=marker, markersize=4)
    Scale(0, max(budgets, default=0)).mark(ax.xaxis, f"{frontier.budget} allowed", whole=True)
    name = frontier.metric.replace("_", " ")
    scale.mark(ax.yaxis, name, whole=all(value.denominator == 1 for value in values))
    if steep:
        ax.set_yscale("symlog", linthresh=min(height for height in heights if height > 0))
        ax.set_ylim(bottom=0)
    ax.grid(color="0.92")
    limit = f", capacity {style.number(frontier.capacity)}" if frontier.capacity else ""
    style.frame(ax, frontier.problem + limit)
    return ax
