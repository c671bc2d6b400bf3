"""One panel: a bar for each job above, and each machine's blocks and gaps in a strip below."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from gapsched.model import Number
from gapsched.model.schedule import Run
from gapsched.plots import style
from gapsched.plots.scale import Scale
from gapsched.plots.scene import NAMED_ROWS, Overload, Panel, Scene
from gapsched.runs import Extreme, Runs
from gapsched.timeline import printable

# Shares of the axis: the narrowest box that is easy to see, and the width of a digit.
_VISIBLE = 1 / 130
_LABELLED = 1 / 80
_MARGIN = 40
_MOST_BLOCKS = 300
_BINS = 120
_MOST_VECTOR_SHAPES = 2000


class Drawing:
    """Rows count downwards from 0. A slot is centred on its number, or starts at its date-time."""

    def __init__(self, ax: Axes, scene: Scene) -> None:
        self._ax, self._scene = ax, scene
        self._dated = scene.instance._origin.dated
        self._slot = 0 if scene.problem.continuous else 1
        self._scale = Scale.covering(scene.low, scene.high + self._slot)
        self._slot_width = self._scale(self._scale.origin + self._slot)
        self._lead = 0 if self._dated else self._slot_width / 2
        left, right = self._span(scene.low, scene.high)
        self._width = right - left or 1
        ax.set_xlim(left - self._width / _MARGIN, right + self._width / _MARGIN)
        margin: Number = Fraction(scene.high - scene.low + self._slot, _MARGIN) + self._slot
        margin = math.ceil(margin) if self._slot else margin  # Whole numbers compare faster.
        self._first, self._last = scene.low - margin, scene.high + margin
        self._named = len(scene.rows) <= NAMED_ROWS
        self._rows = max(scene.rows.values(), default=0) + 1
        self._strip_height = max(0.8, self._rows / 11)
        self._strip = self._rows - 0.5 + self._strip_height
        self._strips = [self._strip + 1.2 * self._strip_height * k for k in range(scene.strips)]
        ax.set_ylim(self._strips[-1] + self._strip_height * 0.75, -0.4 - self._strip_height / 3)

    def draw(self, panel: Panel) -> None:
        self._bars(panel)
        if panel.runs is not None:
            self._runs(panel.runs, panel.faulty)
            for blocks, strip in zip(panel.machines, self._strips, strict=False):
                self._processor(blocks, strip)
        for marked in panel.extremes:
            self._extreme(marked)
        if panel.overload is not None:
            self._overload(panel.overload)
        self._axes(has_strip=panel.runs is not None)

    def highlight(self, part: Scene) -> None:
        """Mark the stretch that a close-up shows."""
        left, right = self._span(part.low, part.high)
        self._ax.axvspan(left, right, fill=False, edgecolor="black", linewidth=1, zorder=3)

    def _bars(self, panel: Panel) -> None:
        problem, instance = self._scene.problem, self._scene.instance
        release, length = instance.release, instance.length
        ordinary = ("window" if problem.uses_deadlines else "flow", style.WINDOW)
        if not problem.uses_deadlines and panel.runs is None:
            ordinary = ("window" if panel.overload else "release", style.WINDOW)
        groups: dict[tuple[str, str], list[int]] = {ordinary: []}
        for job in self._scene.rows:
            kind = ordinary
            if panel.overload and job in panel.overload.jobs:
                kind = ("must run inside", style.FAULT)
            elif panel.runs is not None and not panel.runs[job] and length[job]:
                kind = ("left out", style.LEFT_OUT if problem.partial else style.FAULT_TINT)
            groups.setdefault(kind, []).append(job)
        for (name, colour), jobs in groups.items():
            spans = [(release[job], panel.ends[job]) for job in jobs]
            self._boxes(spans, [self._scene.rows[job] for job in jobs], 0.62, colour, name)

    def _runs(self, runs: Sequence[Runs], faulty: set[int]) -> None:
        problem = self._scene.problem
        for name, colour, at_fault in (
            ("point" if problem.continuous else "runs", style.RUN, False),
            ("breaks a rule", style.FAULT, True),
        ):
            shown = [
                (run, row)
                for job, row in self._scene.rows.items()
                if (job in faulty) == at_fault
                for run in self._in_view(runs[job])
            ]
            spans, rows = [run for run, _ in shown], [row for _, row in shown]
            if problem.preemptive or self._slot_width >= _VISIBLE * self._width:
                self._boxes(spans, rows, 0.62, colour, name)
            elif spans:
                size = 6 if at_fault else min(6, max(1.2, 60 / len(spans) ** 0.5))
                middles = [sum(self._span(*span)) / 2 for span in spans]
                marker: dict[str, Any] = {"markersize": size, "markeredgewidth": 0, "label": name}
                many = len(spans) > _MOST_VECTOR_SHAPES
                self._ax.plot(middles, rows, "o", color=colour, rasterized=many, **marker)

    def _processor(self, blocks: Runs, strip: float) -> None:
        gaps = [(a[1] + self._slot, b[0] - self._slot) for a, b in pairwise(blocks)]
        blocks, gaps = self._in_view(blocks), self._in_view(gaps)
        if len(blocks) > _MOST_BLOCKS:
            self._density(blocks, strip)
            return
        name = self._once("gap")
        self._boxes(gaps, [strip] * len(gaps), self._strip_height, style.GAP, name)
        self._boxes(blocks, [strip] * len(blocks), self._strip_height, style.RUN)
        for first, last in gaps:
            left, right = self._span(max(first, self._scene.low), min(last, self._scene.high))
            length = style.number(last - first + self._slot, 9)
            if right - left >= _LABELLED * self._width * (len(length) + 1):
                centred: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 8}
                self._ax.text((left + right) / 2, strip, length, **centred, **style.LITERAL)

    def _in_view(self, spans: Runs) -> list[Run]:
        return [(a, b) for a, b in spans if self._first <= b and a <= self._last]

    def _density(self, blocks: Runs, strip: float) -> None:
        """Too many blocks to tell apart: show how the busy times are spread instead."""
        sides = [side for block in blocks for side in self._span(*block)]
        busy = list(accumulate((last - first + 1 for first, last in blocks), initial=0))
        shares = [float(slots / busy[-1]) for pair in pairwise(busy) for slots in pair]
        edges = np.linspace(sides[0], sides[-1], _BINS + 1)
        counts = np.diff(np.interp(edges[1:-1], sides, shares), prepend=0, append=1)
        bottom = strip + self._strip_height / 2
        tops = bottom - self._strip_height * counts / counts.max()
        name = self._once("how busy")
        self._ax.stairs(tops, edges, baseline=bottom, fill=True, color=style.RUN, label=name)

    def _once(self, name: str) -> str:
        """The name, unless the legend has it from another machine."""
        return "" if name in self._ax.get_legend_handles_labels()[1] else name

    def _extreme(self, marked: Extreme) -> None:
        first, last = max(marked.first, self._first), min(marked.last, self._last)
        if first <= last:
            colour = style.FAULT_TINT if marked.breaks_bound else style.EXTREME
            label = f"{marked.name}: {printable(marked.size, 24)}"
            self._ax.axvspan(*self._span(first, last), color=colour, zorder=0, label=label)

    def _overload(self, overload: Overload) -> None:
        left, right = self._span(overload.start, overload.end)
        self._ax.axvspan(left, right, color=style.FAULT_TINT, alpha=0.5, zorder=0)
        slots = style.number(overload.end - overload.start + 1)
        needed = f"{len(overload.jobs):,} jobs"
        if self._scene.problem.preemptive:
            length = self._scene.instance.length
            needed = f"total length {style.number(sum(length[job] for job in overload.jobs))}"
        text = f"{needed}, {slots} slot{'s' * (slots != '1')}"
        self._ax.text((left + right) / 2, self._strip, text, ha="center", va="center", fontsize=9)

    def _axes(self, *, has_strip: bool) -> None:
        ax, instance, rows = self._ax, self._scene.instance, self._scene.rows
        if not (self._dated and self._scale.mark_dates(ax.xaxis, instance.slot or 1)):
            self._scale.mark(ax.xaxis, "slot" if self._slot else "time", whole=bool(self._slot))
        ticks: dict[float, str] = {}
        if self._named:
            ticks = {row: printable(instance.ids[job], 18) for job, row in rows.items()}
        if has_strip and len(self._strips) > 1:
            ticks |= {strip: f"machine {k}" for k, strip in enumerate(self._strips, 1)}
        elif has_strip:
            ticks[self._strip] = "blocks" if self._slot else "points"
        ax.set_yticks(list(ticks), list(ticks.values()), **style.LITERAL)
        ax.tick_params(axis="y", length=0)
        if len(rows) < len(instance):
            ax.set_ylabel(f"{len(rows):,} of {len(instance):,} jobs")
        else:
            ax.set_ylabel("job" if self._named else f"{len(rows):,} jobs, sharing rows")
        if entries := len(ax.get_legend_handles_labels()[0]):
            legend = ax.legend(
                loc="lower left",
                bbox_to_anchor=(0, 1),
                ncols=entries,
                fontsize=8,
                frameon=False,
                borderaxespad=0,
                handlelength=1.2,
                columnspacing=1.2,
            )
            legend.set_in_layout(False)

    def _span(self, first: Number, last: Number) -> tuple[float, float]:
        return self._scale(first) - self._lead, self._scale(last) + self._slot_width - self._lead

    def _boxes(
        self,
        spans: Runs,
        rows: Sequence[float],
        height: float,
        colour: str,
        name: str = "",
    ) -> None:
        """Each box has an outline in its own colour, so even one of no width can be seen."""
        if not spans:
            return
        # A window that runs far out of the picture could overflow a float.
        beyond = self._scene.high - self._scene.low + 2
        low, high = self._scene.low - beyond, self._scene.high + beyond
        sides = np.array([self._span(*(min(max(t, low), high) for t in span)) for span in spans])
        tops = np.add.outer(np.array(rows), np.array([-1, -1, 1, 1]) * height / 2)
        boxes = PolyCollection(
            list(np.stack((sides[:, [0, 1, 1, 0]], tops), axis=2)),
            color=colour,
            linewidth=1.2 if len(spans) <= NAMED_ROWS else 0.4,
            joinstyle="miter",
            label=name,
            rasterized=len(spans) > _MOST_VECTOR_SHAPES,
        )
        self._ax.add_collection(boxes, autolim=False)
