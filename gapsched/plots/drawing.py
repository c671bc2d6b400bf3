"""One panel: a bar for each job above, and the processor's blocks and gaps in a strip below."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from gapsched.model import Number
from gapsched.model.metrics import Schedule
from gapsched.plots import style
from gapsched.plots.scale import Scale
from gapsched.plots.scene import NAMED_ROWS, Overload, Panel, Scene
from gapsched.timeline import printable

# Shares of the axis: the narrowest box that is easy to see, and the width of a digit.
_VISIBLE = 1 / 130
_LABELLED = 1 / 80
_MARGIN = 40
_MOST_BLOCKS = 300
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
        ax.set_ylim(self._strip + self._strip_height * 0.75, -0.4 - self._strip_height / 3)

    def draw(self, panel: Panel) -> None:
        self._bars(panel)
        if panel.times is not None:
            self._runs(panel.times, panel.faulty)
            self._processor(Schedule(self._scene.instance, panel.times))
        if panel.overload is not None:
            self._overload(panel.overload)
        self._axes(has_strip=panel.times is not None)

    def highlight(self, part: Scene) -> None:
        """Mark the stretch that a close-up shows."""
        left, right = self._span(part.low, part.high)
        self._ax.axvspan(left, right, fill=False, edgecolor="black", linewidth=1, zorder=3)

    def _bars(self, panel: Panel) -> None:
        problem, release = self._scene.problem, self._scene.instance.release
        ordinary = ("window" if problem.uses_deadlines else "flow", style.WINDOW)
        if not problem.uses_deadlines and panel.times is None:
            ordinary = ("window" if panel.overload else "release", style.WINDOW)
        groups: dict[tuple[str, str], list[int]] = {ordinary: []}
        for job in self._scene.rows:
            kind = ordinary
            if panel.overload and job in panel.overload.jobs:
                kind = ("must run inside", style.FAULT)
            elif panel.times is not None and panel.times[job] is None:
                kind = ("left out", style.LEFT_OUT if problem.partial else style.FAULT_TINT)
            groups.setdefault(kind, []).append(job)
        for (name, colour), jobs in groups.items():
            spans = [(release[job], panel.ends[job]) for job in jobs]
            self._boxes(spans, [self._scene.rows[job] for job in jobs], 0.62, colour, name)

    def _runs(self, times: Sequence[Number | None], faulty: set[int]) -> None:
        ordinary = "point" if self._scene.problem.continuous else "runs"
        for name, colour, at_fault in (
            (ordinary, style.RUN, False),
            ("breaks a rule", style.FAULT, True),
        ):
            runs = [
                (time, row)
                for job, row in self._scene.rows.items()
                if (time := times[job]) is not None
                and (job in faulty) == at_fault
                and self._first <= time <= self._last
            ]
            rows = [row for _, row in runs]
            if self._slot_width >= _VISIBLE * self._width:
                self._boxes([(time, time) for time, _ in runs], rows, 0.62, colour, name)
            elif runs:
                size = 6 if at_fault else min(6, max(1.2, 60 / len(runs) ** 0.5))
                middles = [sum(self._span(time, time)) / 2 for time, _ in runs]
                marker: dict[str, Any] = {"markersize": size, "markeredgewidth": 0, "label": name}
                many = len(runs) > _MOST_VECTOR_SHAPES
                self._ax.plot(middles, rows, "o", color=colour, rasterized=many, **marker)

    def _processor(self, schedule: Schedule) -> None:
        blocks = schedule.blocks if self._slot else [(time, time) for time in schedule.busy]
        gaps = [(a[1] + self._slot, b[0] - self._slot) for a, b in pairwise(blocks)]
        blocks, gaps = self._in_view(blocks), self._in_view(gaps)
        if len(blocks) > _MOST_BLOCKS:
            self._density([time for time in schedule.busy if self._first <= time <= self._last])
            return
        self._boxes(gaps, [self._strip] * len(gaps), self._strip_height, style.GAP, "gap")
        self._boxes(blocks, [self._strip] * len(blocks), self._strip_height, style.RUN)
        for first, last in gaps:
            left, right = self._span(max(first, self._scene.low), min(last, self._scene.high))
            length = style.number(last - first + self._slot, 9)
            if right - left >= _LABELLED * self._width * (len(length) + 1):
                centred: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": 8}
                self._ax.text((left + right) / 2, self._strip, length, **centred, **style.LITERAL)

    def _in_view(self, spans: Sequence[tuple[Number, Number]]) -> list[tuple[Number, Number]]:
        return [(a, b) for a, b in spans if self._first <= b and a <= self._last]

    def _density(self, busy: list[Number]) -> None:
        """Too many blocks to tell apart: show how the busy times are spread instead."""
        counts, edges = np.histogram([self._scale(time) for time in busy], bins=120)
        bottom = self._strip + self._strip_height / 2
        tops = bottom - self._strip_height * counts / counts.max()
        self._ax.stairs(tops, edges, baseline=bottom, fill=True, color=style.RUN, label="how busy")

    def _overload(self, overload: Overload) -> None:
        left, right = self._span(overload.start, overload.end)
        self._ax.axvspan(left, right, color=style.FAULT_TINT, alpha=0.5, zorder=0)
        slots = style.number(overload.end - overload.start + 1)
        text = f"{len(overload.jobs):,} jobs, {slots} slot{'s' * (slots != '1')}"
        self._ax.text((left + right) / 2, self._strip, text, ha="center", va="center", fontsize=9)

    def _axes(self, *, has_strip: bool) -> None:
        ax, instance, rows = self._ax, self._scene.instance, self._scene.rows
        if not (self._dated and self._scale.mark_dates(ax.xaxis, instance.slot or 1)):
            self._scale.mark(ax.xaxis, "slot" if self._slot else "time", whole=bool(self._slot))
        ticks: dict[float, str] = {}
        if self._named:
            ticks = {row: printable(instance.ids[job], 18) for job, row in rows.items()}
        if has_strip:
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
        spans: Sequence[tuple[Number, Number]],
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
