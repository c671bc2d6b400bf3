"""Every row is a job, a header, or is reported or refused."""

import io
import logging
import random

import pandas as pd
import pytest

import gapsched
from gapsched import Instance, Solution
from gapsched.files import read_solution, write_solution
from gapsched.files.answer.solutions import transcribe

HEADER = "id,release,deadline\n"
JOBS = Instance([1, 3, 7], [4, 6, 8], ids=["a", "b", "c"])


@pytest.fixture(autouse=True)
def _remarks(caplog):
    caplog.set_level(logging.INFO, "gapsched")


@pytest.mark.parametrize(
    ("body", "note"),
    [
        ("a,1,4\nb,3,6\nc,7,8\nTotal,11,18\n", "row 5 is a row of totals"),
        ("Total,11,18\na,1,4\nb,3,6\nc,7,8\n", "row 2 is a row of totals"),
        ("a,1,4\nb,3,6\nA Total,4,10\nc,7,8\nB Total,7,8\nSum,11,18\n", "row 4 (like 6, 7) is a"),
        ("a,1,4\nSub-total,1,4\nb,3,6\nc,7,8\n", "row 3 is a row of totals"),
        ("a,1,4\nb,3,6\n**Total**,,10\nc,7,8\n", "row 4 is a row of totals"),
        ("a,1,4\nb,3,6\nc,7,8\nAll,11,18\n", "row 5 is a row of totals"),
        ("a,1,4\nb,3,6\nc,7,8\nSumme,11,18\n", "row 5 is a row of totals"),
        ("a,1,4\n# x,10,14\nb,3,6\nc,7,8\n", "row 3 is commented out"),
        ("a,1,4\n  # x,10,14\nb,3,6\nc,7,8\n", "row 3 is commented out"),
        ("a,1,4\n# x,10,14, moved to May\nb,3,6\nc,7,8\n", "row 3 is a comment"),
        ("a,1,4\n# one, two, three\nb,3,6\n# four\nc,7,8\n", "row 3 (like 5) is a comment"),
        (f"a,1,4\n{HEADER}b,3,6\n\ufeff{HEADER}c,7,8\n", "row 3 (like 5) is the header again"),
    ],
)
def test_a_row_that_is_no_job_is_left_out_and_told(read, caplog, body, note):
    assert read(HEADER + body) == JOBS
    assert note in caplog.text


@pytest.mark.parametrize(
    ("row", "note"),
    [
        ("total,4,11", "not a total"),
        ("Total for A,1,6", "not a total"),
        ("Average,2,5", "not a total"),
        *[(f"{label},3,6", "not a total") for label in ("All", "Max", "count", "Median", "sum")],
        ("Subtotal report,5,8", "not a total"),
        ("Sub-total,1,6", "not a total"),
        (",4,10", "not a total"),
        ("# 1,10,14", "not a comment"),
        ("#x,10,14", "not a comment"),
        ("// x,10,14", "not a comment"),
    ],
)
def test_a_doubtful_job_is_read_and_told(read, caplog, row, note):
    assert len(read(f"{HEADER}a,1,4\nb,3,6\n{row}\n")) == 3
    assert f"row 4 is read as a job, {note}" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "#1,1,4\n#2,3,6\n",
        HEADER + "# 1,1,4\n# 2,3,6\n",
        HEADER + "summer,1,4\nsubtotalling,1,4\n",
        "channel,id,release\n#ops,a,3\nmail,b,4\n",
        "id,release,kind\n1,1,sum\n2,1,total\n",
        'id,release,note\na,1,"one, two\nthree, four, five"\nb,2,","\n',
        'id,release,note\na,1,"\nx\n"\nb,2,"5"" disk"\n',
    ],
)
def test_jobs_that_only_resemble_something_else(read, caplog, content):
    assert len(read(content)) == 2
    assert not caplog.text


def test_rows_that_only_their_numbers_or_ids_betray(read, caplog):
    assert len(read(HEADER + "a,1,4\nb,3,6\nc,7,8\nYhteensä,11,18\n")) == 4
    assert "row 5 is the sum of the rows above it" in caplog.text
    assert len(read("JobID|Submit\n101|5\n101.batch|6\n101.0|7\n")) == 3
    assert "row 3 (like 4) is a step of a job" in caplog.text


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "a,0,5\n,0,5\nc,7,20\n",
        '[{"id": "a", "release": 1}, {"release": 1}, {"id": "c", "release": 7}]',
        "id,release\na,1970-01-02\nb,1970-01-03\nTotal,1970-01-04\n",
        "customer,id,release\nShell,a,3\nBP,b,4\nTotal,c,7\n",
        "task,release\nload,0\nparse,5\nsum,5\n",
        "id,release\n# 1,3\n# 2,4\n3,5\n",
    ],
)
def test_no_job_is_dropped_on_weak_evidence(read, content):
    assert len(read(content, "jobs", slot="1s")) == 3


def test_sums_by_chance_and_jobs_named_like_statistics(read):
    names = [f"j{k}" if k % 3 else f"day {k} total" for k in range(300)]
    assert len(read("id,release\n" + "".join(f"{n},{k}\n" for k, n in enumerate(names)))) == 300
    assert read("name,release\nAnn,1\nMax,2\nBob,4\nTotal,7\n").ids == ("Ann", "Max", "Bob")
    assert read("name,release\nAnn,1\nBob,4\nMax,4\nTotal,5\n").ids == ("Ann", "Bob", "Max")


@pytest.mark.parametrize(
    "cell", ["Flat 2\nMain St, 12, London, UK", "Log:\nretry,2,often,x", "x\nb,2024-03-14,3,y"]
)
def test_a_quoted_line_that_is_unlike_the_rows_is_text(read, caplog, cell):
    assert read(f'id,release,deadline,note\na,1,4,"{cell}"\nb,3,6,x\nc,7,8,y\n') == JOBS
    assert "a quoted cell runs on" in caplog.text


def test_totals_in_other_places(read):
    assert read("team,id,release\nx,a,1\nx,b,3\nx Total,,4\ny,c,7\n").release == (1, 3, 7)
    assert read("release,weight\n1,2\nTotal,2\n3,4\n").release == (1, 3)
    assert read("release,deadline\n# 5,6\n1,2\n").release == (1,)
    frame = pd.DataFrame({"id": ["a", "b", "Total", "c"], "release": [1, 3, 4, None]})
    with pytest.raises(gapsched.InputError, match="job 4: the release is missing"):
        gapsched.read(frame)
    assert gapsched.read(frame[:3]).release == (1, 3)


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("marks", ['"xx', '"x"', '"""', 'x""'])
def test_ditto_marks_swallow_no_row(read, delimiter, marks):
    rows = (f"{name},{mark},{k}\n" for k, (name, mark) in enumerate(zip("abc", marks, strict=True)))
    content = "id,note,release\n" + "".join(rows)
    assert read(content.replace(",", delimiter)) == Instance(range(3), ids=list("abc"))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('id,release,note\na,1,"big\nb,2,x\nc,3,12"\nd,4,y\n', "row 2: a quoted cell runs on"),
        ('id,release\n"a,1\nb",2\n', "row 2: a quoted cell runs on"),
        ('id,release,"note\na,1,5"\nb,2,y\n', "row 1: a quoted cell runs on"),
        ('id,release,note\na,1, "big\nb,2,12"\n', "row 2: a quoted cell runs on"),
        ('id,release,note\na, 1, "big\nb, 2, 12"\n', "row 2: a quoted cell runs on"),
        ("release\n5\n7\nTotal\n12\n", "row 4: release 'Total' is not"),
        (f"{HEADER}a,1,4\nid,deadline,release\nb,6,3\n", "row 3: release 'deadline' is not"),
        ("release\n1\n---\n3\n", "row 3: release '---' is not"),
        ("release\n-------\n1\n---\n3\n", "row 4: release '---' is not"),
    ],
)
def test_rows_that_would_be_lost_or_invented(refusal, content, expected):
    assert expected in refusal(content)


@pytest.mark.parametrize("seed", range(3))
def test_whatever_stands_between_the_jobs_they_stay_and_it_is_told(read, caplog, seed):
    rng = random.Random(seed)
    others = ["# note", "# a, b", "# x,5,6", "Subtotal,,9", "Total,,", HEADER.strip()]
    for _ in range(30):
        lines, extra = ["a,1,4", "b,3,6", "c,7,8"], rng.sample(others, rng.randrange(5))
        for line in extra:
            lines.insert(rng.randint(0, len(lines)), line)
        caplog.clear()
        assert read(HEADER + "\n".join(lines)) == JOBS
        named = "".join(m.partition("row ")[2].partition(" is ")[0] for m in caplog.messages)
        rows = [k for k, line in enumerate(lines, 2) if line in extra]
        assert sorted(map(int, filter(str.isdigit, named))) == rows


def test_no_row_of_a_solution_vanishes():
    def unchecked(text):
        return " ".join(transcribe(io.StringIO(text), JOBS, None).unchecked)

    assert "b,3" in unchecked('id,time,note\na,1,"x\nb,3,y"\n')
    assert "# later" in unchecked("id,time\na,1\n# later, perhaps\n")
    with pytest.raises(gapsched.InputError, match="no job has the id '# b'"):
        unchecked("id,time\na,1\n# b,3\n")


def swf(*jobs):
    return "".join(f"{k} {at}{' -1' * 8} {status}{' -1' * 7}\n" for k, at, status in jobs)


def test_the_parts_of_a_job_in_swf_are_one_job(read, caplog):
    log = swf((1, 0, 2), (1, 0, 1), (2, 5, 2), (2, -1, 4), (3, 7, 5)) + "; " + swf((4, 9, 1))
    assert read(log, "log.swf") == Instance([0, 5, 7], ids=[1, 2, 3])
    assert "row 1 (like 4) is a part of another row's job" in caplog.text
    assert "row 6 is commented out" in caplog.text


def test_swf_counts_from_its_start_only_with_a_slot(read, refusal):
    log = "; UnixStartTime: 1000\n" + swf((1, 0, 1), (2, 2.5, 1))
    assert read(log, "log.swf") == Instance([0, 2.5], ids=[1, 2])
    assert read(log, "log.swf", slot="0.5s").release == (2000, 2005)
    assert "several UnixStartTime" in refusal(log + log.replace("1000", "9"), "log.swf")


def test_swf_adds_lengths_to_its_dates_but_never_an_unknown(read, refusal, caplog):
    job = "1 10 -1 5 1 -1 -1 1 100 -1 1 1 1 1 1 1 -1 -1\n"
    dated = read("; UnixStartTime: 1000\n" + job, "log.swf", deadline="2+9", slot="1s")
    assert (dated.release, dated.deadline) == ((1010,), (1110,))
    assert "the wait time is -1" in refusal(job, "log.swf", release="2+3")
    assert read("; StartTime: Tue Nov 14 22:13:20 PST 2023\n" + job, "log.swf").release == (10,)
    assert "count from the StartTime 'Tue Nov 14" in caplog.text


SPREADSHEET_VALUES = [
    *("Mar-24", "1 Mar", "SEPT2", "March 5, 2024", "TRUE", "false", "5%", "$5", "(5)", "1,000"),
    *("1.2.3", "1 1/2", "1 PM", "2024-03-14 09:00", "#N/A", "123456789012", ".5"),
]


def test_ids_that_a_spreadsheet_would_rewrite_stay_text(tmp_path):
    plain = ["12", "1.5", "March", "mars2", "true love", "a b", "#1", "O'Neil"]
    jobs = Instance([0] * 25, ids=SPREADSHEET_VALUES + plain)
    write_solution(tmp_path / "out.csv", jobs, Solution(times=range(25)))
    written = pd.read_csv(tmp_path / "out.csv", dtype=str).id.tolist()
    assert written == [f"'{name}" for name in SPREADSHEET_VALUES] + plain


@pytest.mark.parametrize("name", ["out.csv", "out.tsv"])
def test_any_ids_read_back_from_our_own_table(tmp_path, name):
    rng = random.Random(name)
    parts = [*"aa  '\"\n\t,#=1", "TRUE", "5%", "007", "# ", "id", "---", "\u00a0", "Total", "\r\n"]
    for _ in range(100):
        ids = sorted({"".join(rng.choices(parts, k=rng.randint(1, 3))) for _ in range(8)})
        times = tuple(rng.choice([k, k, None]) for k in range(len(ids)))
        jobs = Instance([0] * len(ids), ids=ids)
        write_solution(tmp_path / name, jobs, Solution(times=times))
        assert read_solution(tmp_path / name, jobs).times == times


def test_a_table_whose_ids_are_not_all_guarded_is_read():
    jobs = Instance([0] * 5, ids=["TRUE", "'TRUE", "007", "'5%", "# y"])
    table = "id,time\n'TRUE,1\nTRUE,0\n'007,2\n'5%,3\n# y,4\n"
    assert read_solution(io.StringIO(table), jobs).times == (0, 1, 2, 3, 4)
    jobs = Instance([0] * 4, ids=[",\n", "# ", "#", "' '"])
    table = "id,time\n\",\n\",\n# ,\n#,1\n' ',2\n"
    assert read_solution(io.StringIO(table), jobs).times == (None, None, 1, 2)
