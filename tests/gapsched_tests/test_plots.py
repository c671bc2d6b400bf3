import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import gapsched
from gapsched import InputError, Instance, Solution
from gapsched.plots import plot_comparison, plot_frontier, plot_solution, save, style
from gapsched.tradeoff import Frontier
from tests.support import known_cases
from verification.cases.families import family

JOBS = Instance([0, 0, 6], [0, 6, 6], [1, 1, 5])


def plotted(problem, instance, **parameters):
    return plot_solution(problem, instance, gapsched.solve(problem, instance, **parameters))


def boxes(ax, name):
    """The left and right side of each box with that name in the legend."""
    paths = [path for c in ax.collections if c.get_label() == name for path in c.get_paths()]
    return sorted((path.vertices[:, 0].min(), path.vertices[:, 0].max()) for path in paths)


def dots(ax, name):
    return sorted(x for line in ax.lines if line.get_label() == name for x in line.get_xdata())


def texts(ax):
    return [text.get_text() for text in ax.texts]


def test_windows_runs_and_gaps_stand_on_their_slots():
    ax = plotted("min-max-gap", JOBS)
    assert boxes(ax, "window") == [(-0.5, 0.5), (-0.5, 6.5), (5.5, 6.5)]
    assert boxes(ax, "runs") == [(-0.5, 0.5), (2.5, 3.5), (5.5, 6.5)]
    assert boxes(ax, "gap") == [(0.5, 2.5), (3.5, 5.5)]
    assert texts(ax) == ["2", "2"]
    assert ax.get_title("left") == "min-max-gap: longest gap = 2"


def test_points_and_their_exact_distances():
    ax = plotted("cont-min-max-gap", Instance([0, 0, 0, 1], [0, 1, 1, 1]))
    assert dots(ax, "point") == [0, 1 / 3, 2 / 3, 1]
    assert texts(ax) == ["1/3"] * 3


def test_jobs_left_out_and_flows():
    partial = plot_solution("max-throughput", JOBS, Solution("optimal", 6, (None, 5, 6)))
    assert boxes(partial, "left out") == [(-0.5, 0.5)]
    flows = plot_solution("min-total-flow", Instance([0, 4]), Solution("optimal", 3, (3, 4)))
    assert boxes(flows, "flow") == [(-0.5, 3.5), (3.5, 4.5)]


def test_a_crowded_schedule_gets_a_close_up_of_its_first_fault():
    slots = range(0, 1200, 2)
    times = [*slots[:-1], 101]
    whole = plot_solution("min-gaps", Instance(slots, slots), Solution(times=times))
    part = whole.figure.axes[1]
    assert boxes(part, "breaks a rule") == [(100.5, 101.5)]
    assert 50 < part.get_xlim()[0] < part.get_xlim()[1] < 160


def test_a_steep_frontier_keeps_its_own_units():
    jobs = Instance([k**5 for k in range(80)])
    ax = plot_frontier(gapsched.frontier("min-total-flow", jobs))
    assert (ax.get_yscale(), ax.get_ylabel()) == ("symlog", "total flow")


def test_every_problem_can_be_drawn_on_given_axes():
    ax = Figure().subplots()
    for case in {case.name: case for case, _ in known_cases()}.values():
        ax.clear()
        solution = Solution("optimal", 0, case.instance.release, parameters=case.parameters)
        assert plot_solution(case.name, case.instance, solution, ax) is ax
        assert len(ax.get_yticks()) == len(case.instance) + 1


def test_the_overload_of_a_large_instance_fills_the_picture():
    slots = [*range(3, 3000, 4), 1501, 1501]
    ax = plotted("min-max-gap", Instance(slots, slots))
    assert boxes(ax, "must run inside") == [(1500.5, 1501.5)] * 2
    assert texts(ax) == ["2 jobs, 1 slot"]
    assert 1490 < ax.get_xlim()[0] < ax.get_xlim()[1] < 1510


@pytest.mark.parametrize(("origin", "sign"), [(2**62, "-"), (-(2**62), "+")])
def test_far_off_slots_stay_apart(origin, sign):
    ax = plotted("min-max-gap", Instance([origin, origin + 2], [origin, origin + 2]))
    assert boxes(ax, "runs") == [(-0.5, 0.5), (1.5, 2.5)]
    assert ax.get_xlabel() == f"slot {sign} {2**62}"


@pytest.mark.parametrize("exponent", [18, 400, -400])
def test_times_past_the_range_of_floats(exponent):
    times = [0, 3 * Fraction(10) ** exponent]
    ax = plotted("cont-min-points", Instance(times, times))
    assert dots(ax, "point") == [0, 3]
    assert ax.get_xlabel() == f"time, in units of 1e{exponent}"


def test_date_times_label_the_start_of_their_slots():
    moments = np.array(["2024-03-01T09:00", "2024-03-01T09:45"], dtype="datetime64[s]")
    ax = plotted("min-max-gap", Instance(moments, slot="5min", slack=0))
    ticks = {label.get_text(): label.get_position()[0] for label in ax.get_xticklabels()}
    assert ticks["09:00"] == boxes(ax, "runs")[0][0]
    assert ticks["09:10"] == ticks["09:00"] + 2
    assert ax.get_xlabel() == "2024-03-01, UTC"


def test_a_finding_marks_what_breaks_a_rule_on_shared_axes():
    solutions = {
        "shared": Solution("optimal", 0, (0, 0)),
        "late": Solution("optimal", 0, (0, 3, 9, 9)),
        "bare": Solution("optimal", float("inf")),
        "junk": Solution("infeasible", certificate={"kind": "overload", "jobs": "all"}),
    }
    shared, late, bare, junk = axes = plot_comparison("min-gaps", JOBS, solutions, "$").axes
    assert boxes(shared, "breaks a rule") == [(-0.5, 0.5)] * 2
    assert boxes(shared, "left out") == [(5.5, 6.5)]
    assert boxes(late, "breaks a rule") == [(8.5, 9.5)]
    assert bare.get_title("left") == "bare: gaps = inf, no schedule given"
    assert junk.get_title("left") == "junk: infeasible"
    assert len({ax.get_xlim() for ax in axes}) == 1
    with pytest.raises(InputError, match="as many axes"):
        plot_comparison("min-gaps", JOBS, solutions, axes=axes[:1])


def test_ten_thousand_jobs_make_a_small_file(tmp_path):
    ax = plotted("min-max-gap", Instance(**family("local", 10_000)))
    assert len(dots(ax, "runs")) == 10_000
    save(ax, tmp_path / "large.svg")
    assert (tmp_path / "large.svg").stat().st_size < 1_000_000


def test_ids_stay_text_in_svg(tmp_path):
    ids = ["$\\bad{$", "</text><a>&--", "日本\x00"]
    save(plotted("min-max-gap", Instance(JOBS.release, JOBS.deadline, ids=ids)), tmp_path / "a.svg")
    shown = {text.text for text in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text")}
    assert {*ids[:2], "日本\\x00"} <= shown


@pytest.mark.parametrize(("name", "magic"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_a_frontier_is_saved_in_the_format_of_its_name(tmp_path, name, magic):
    points = ((0, 2**70 + 9), (1, 2**70 + 4), (2, 2**70))
    ax = plot_frontier(Frontier("min-total-flow", "gaps", "total_flow", points))
    assert ax.lines[0].get_xydata().tolist() == [[0, 9], [1, 4], [2, 0]]
    assert ax.get_ylabel() == f"total flow - {2**70}"
    save(ax.figure, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(magic)


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        save(plotted("min-max-gap", Instance([], [])), tmp_path / "a.gif")
    assert not list(tmp_path.iterdir())


def test_pyplot_is_not_loaded():
    code = "import sys, gapsched.plots; sys.exit('matplotlib.pyplot' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def shaded(ax):
    """The label, the sides and the colour of each stretch that is shaded from top to bottom."""
    boxes = ((p, p.get_extents().transformed(ax.transData.inverted())) for p in ax.patches)
    return [(p.get_label(), round(b.x0, 1), round(b.x1, 1), to_hex(p.get_fc())) for p, b in boxes]


def test_each_piece_is_a_box():
    ax = plotted("preemptive-min-gaps", Instance([0, 2, 1, 9], [5, 3, 1, 9], length=[4, 2, 0, 1]))
    assert boxes(ax, "runs") == [(-0.5, 1.5), (1.5, 3.5), (3.5, 5.5), (8.5, 9.5)]
    assert boxes(ax, "gap") == [(5.5, 8.5)]
    assert boxes(ax, "left out") == boxes(ax, "breaks a rule") == []


@pytest.mark.parametrize(
    ("pieces", "faulty"),
    [
        ([[(0, 3)], [(2, 2)], [(5, 5)]], [(-0.5, 3.5), (1.5, 2.5)]),
        ([[(0, 2)], [(4, 4)], [(5, 5)]], [(-0.5, 2.5)]),
        ([[(0, 1), (1, 2)], [(4, 4)], [(5, 5)]], [(-0.5, 1.5), (0.5, 2.5)]),
        ([[(0, 3)], [(4, 4)], [(10, 10)]], [(9.5, 10.5)]),
    ],
)
def test_pieces_that_break_a_rule_are_marked(pieces, faulty):
    jobs = Instance([0] * 3, [9] * 3, length=[4, 1, 1])
    ax = plot_solution("preemptive-min-gaps", jobs, Solution(times=pieces))
    assert boxes(ax, "breaks a rule") == faulty


def test_many_long_jobs_show_where_the_machine_is_busy():
    length = [10**12] * 300 + [10**12 // 4] * 300
    release = range(0, 1200 * 10**12, 2 * 10**12)
    pieces = [[(first, first + slots - 1)] for first, slots in zip(release, length, strict=True)]
    jobs = Instance(release, length=length, slack=0)
    whole = plot_solution("preemptive-min-gaps", jobs, Solution(times=pieces))
    tops, _, bottom = next(p for p in whole.patches if p.get_label() == "how busy").get_data()
    assert (bottom - tops[30]) / (bottom - tops[90]) == pytest.approx(4)
    assert len(boxes(whole.figure.axes[1], "runs")) == 24


def test_an_overload_of_long_jobs_is_told_in_slots():
    ax = plotted("preemptive-min-gaps", Instance([0, 3], [9, 6], length=[8, 4]))
    assert texts(ax) == ["total length 12, 10 slots"]


@pytest.mark.parametrize(
    ("name", "parameters", "expected"),
    [
        ("min-max-density", {"span": 3}, [("densest span: 2 jobs", 3.5, 6.5, style.EXTREME)]),
        ("min-max-density", {}, []),
        (
            "min-max-flow-min-gap",
            {"min_gap": 1},
            [("shortest gap: 1 slot", 4.5, 5.5, style.EXTREME)],
        ),
        (
            "min-max-flow-max-gap",
            {"max_gap": 2},
            [("longest gap: 3 slots", 0.5, 3.5, style.FAULT_TINT)],
        ),
    ],
)
def test_the_stretch_that_is_measured_is_shaded(name, parameters, expected):
    solution = Solution(times=[0, 4, 6], parameters=parameters)
    assert shaded(plot_solution(name, JOBS, solution)) == expected


def test_jobs_share_a_slot_only_as_far_as_the_rules_allow():
    jobs, times = Instance([0] * 5, [4] * 5), [0, 0, 2, 2, 2]
    ax = plot_solution("min-gaps", jobs, Solution(times=times, parameters={"machines": 2}))
    assert boxes(ax, "breaks a rule") == [(1.5, 2.5)] * 3
    labels = [label.get_text() for label in ax.get_yticklabels()]
    assert labels[-3:] == ["machine 1", "machine 2", "machine 3"]
    assert ax.get_legend_handles_labels()[1].count("gap") == 1


def test_a_broken_rule_is_marked():
    short = Solution(times=[0, 5, 6], parameters={"min_block": 2, "max_flow": 4})
    ax = plot_solution("min-gaps", JOBS, short)
    assert shaded(ax) == [("shortest block: 1 slot", -0.5, 0.5, style.FAULT_TINT)]
    assert boxes(ax, "breaks a rule") == [(4.5, 5.5)]
    split = Solution(times=[[(0, 0), (2, 2)]], parameters={"max_pieces": 1})
    ax = plot_solution("preemptive-min-gaps", Instance([0], [3], length=[2]), split)
    assert len(boxes(ax, "breaks a rule")) == 2
