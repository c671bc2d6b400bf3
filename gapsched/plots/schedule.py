"""Pictures of one solution, and of several side by side."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gapsched.model import InputError, Instance, Problem, Solution, find_problem, prepare
from gapsched.plots import style
from gapsched.plots.drawing import Drawing
from gapsched.plots.scene import NAMED_ROWS, Scene, close_up, panel, scene
from gapsched.timeline import printable

_LEGEND_ROOM = 20


def plot_solution(
    problem: str | Problem, instance: Instance, solution: Solution, ax: Axes | None = None
) -> Axes:
    """Draw the windows or flows with the blocks and gaps, or an infeasible instance's overload.

    A gap, block or span that is optimised or bounded is shaded, and each of up to 8 machines has a
    strip. The rules are those in the solution's ``parameters``.
    Ordinary times are the x coordinates. Huge, tiny or far-off ones are shifted and scaled, and the
    label of the axis says how.

    Args:
        problem: The problem's name, or a problem of your own.
        instance: The jobs.
        solution: It need not be valid.
        ax: The matplotlib axes to draw on. By default a new figure is made, in which a schedule of
            over 500 jobs also gets a close-up.

    Returns: The axes.
    Raises: ``InputError`` for an unknown problem, or jobs that do not suit it.
    Complexity: O(n log n) for n jobs and pieces.

    >>> jobs = Instance(release=[0, 0, 5], deadline=[1, 3, 5])
    >>> plot_solution("min-gaps", jobs, Solution("optimal", 1, [0, 1, 5])).get_title("left")
    'min-gaps: gaps = 1'
    """
    (drawn,) = _plot(
        problem, instance, {find_problem(problem).name: solution}, None if ax is None else [ax]
    )
    return drawn


def plot_comparison(
    problem: str | Problem,
    instance: Instance,
    solutions: Mapping[str, Solution],
    title: str = "",
    axes: Sequence[Axes] | None = None,
) -> Figure:
    """Draw each named solution on the same rows and times. Jobs that break a rule are marked.

    Args:
        problem: The problem's name, or a problem of your own.
        instance: The jobs.
        solutions: Each under its heading.
        title: For the whole figure.
        axes: Matplotlib axes, one for each solution. By default a new figure is made.

    Returns: The figure.
    Raises: ``InputError`` as ``plot_solution`` does, and for no solutions or the wrong number of
        axes.
    Complexity: O(n log n) for each solution.

    >>> jobs = Instance(release=[0, 0, 5], deadline=[1, 3, 5])
    >>> both = {"mine": Solution(times=[0, 2, 5]), "best": Solution(times=[0, 1, 5])}
    >>> len(plot_comparison("min-gaps", jobs, both).axes)
    2
    """
    if not solutions or (axes is not None and len(axes) != len(solutions)):
        raise InputError("give at least one solution, and as many axes as solutions")
    figure = _plot(problem, instance, solutions, axes)[0].figure.figure
    if title:
        figure.suptitle(printable(title, 60 * len(solutions)), **style.LITERAL)
    return figure


def _plot(
    name: str | Problem,
    instance: Instance,
    solutions: Mapping[str, Solution],
    axes: Sequence[Axes] | None,
) -> Sequence[Axes]:
    problem = find_problem(name)
    instance = prepare(problem, instance)
    panels = [panel(problem, instance, solution) for solution in solutions.values()]
    shared = scene(problem, instance, panels)
    part = close_up(shared, panels) if axes is None else None
    below: Sequence[Axes] = ()
    if axes is None:
        axes, below = _new_axes(shared, len(panels), close_ups=part is not None)
    for column, (shown, (heading, solution)) in enumerate(
        zip(panels, solutions.items(), strict=True)
    ):
        drawing = Drawing(axes[column], shared)
        drawing.draw(shown)
        title = f"{printable(heading, 30)}: {_outcome(problem, solution)}"
        style.frame(axes[column], title, pad=_LEGEND_ROOM)
        if part is not None:
            drawing.highlight(part)
            Drawing(below[column], part).draw(shown._replace(overload=None))
            style.frame(below[column], "close-up of the marked stretch", pad=_LEGEND_ROOM)
    return axes


def _new_axes(shared: Scene, count: int, *, close_ups: bool) -> tuple[list[Axes], list[Axes]]:
    jobs = len(shared.rows)
    rows = max(jobs, 3) + shared.strips - 1
    height = 9.5 if close_ups else 1.9 + 0.17 * rows if jobs <= NAMED_ROWS else 5
    figure = Figure(figsize=(8 if count == 1 else 6 * count, height), layout="constrained")
    heights = [2, 3] if close_ups else [1]
    grid = figure.subplots(len(heights), count, squeeze=False, height_ratios=heights)
    return list(grid[0]), list(grid[1:].flat)


def _outcome(problem: Problem, solution: Solution) -> str:
    if solution.objective is None:
        return solution.status if solution.times is None else "no objective given"
    value = f"{problem.objective.label} = {style.number(solution.objective)}"
    if solution.times is None:
        return f"{value}, no schedule given"
    return f"{value}, not proved optimal" if solution.status == "feasible" else value
