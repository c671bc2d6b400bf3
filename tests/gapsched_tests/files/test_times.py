"""Whatever in a heading, a cell or a neighbouring column bears on a time is accounted for."""

import random
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

import gapsched
from gapsched import InputError
from gapsched.cli.options import FileOptions
from gapsched.files import read_solution
from gapsched.model.clock import epoch_seconds
from verification.cli.answer_files import load_answer

MOMENT = int(datetime(2024, 3, 14, 13, 5, tzinfo=UTC).timestamp())
MIDNIGHT = MOMENT - 13 * 3600 - 300
HOUR, DAY, MS = 3600, 86400, Fraction(1, 1000)


def one(heading, cell, **options):
    """The release, in seconds, of a table with one cell."""
    return gapsched.read({heading: [cell]}, **{"slot": "1s"} | options).release[0]


def table(text):
    """Rows between slashes that stand alone, and cells between bars."""
    return text.replace(" / ", "\n").replace("|", "\t") + "\n"


UNITS = {
    MS: "release (msec);release [millis];release_ms;releaseMs;ReleaseMillis;RELEASE_MSEC;releasems;"
    "releaseTimeMilliSeconds;release (milli-seconds);release in ms;release (in ms.);release/ms;"
    "release (mSec);release_mS;release_epoch_ms;release (ms since epoch);release (ms, UTC);"
    "release (1/1000 s);release (0.001 s);release (毫秒);release_min (ms);ms_release",
    MS**2: "release (usec);release (\u00b5s);release_\u03bcs;release_us;releaseMicros;release (uS)",
    MS**3: "release_ns;release (nanos);releaseNanoseconds",
    100 * MS**3: "release (100 ns);release_100ns",
    1: "release (sec.);release(s);release_seconds;release (unix);release time",
    60: "release (min);release_min;release (Minuten);release (m);release_m;release minute(s)",
    HOUR: "release (h);release_hrs;releaseHours;release_hour",
    DAY: "release (d);release_days;Release Day;release (day(s))",
    7 * DAY: "release (weeks)",
}


@pytest.mark.parametrize(
    ("heading", "seconds"), [(h, unit) for unit, names in UNITS.items() for h in names.split(";")]
)
def test_a_unit_in_a_heading_is_applied(heading, seconds):
    assert one(heading, 7) == 7 * seconds


@pytest.mark.parametrize(
    ("heading", "seconds"),
    [
        ("ms_since_start", MS),
        ("minute_of_day", 60),
        ("time_of_day", 1),
        ("min_start", 1),
        ("us_orders", 1),
        ("items", 1),
        ("col_d", 1),
        ("d", 1),
        ("t1_ms", MS),
        ("work_start_ms", MS),
    ],
)
def test_a_word_is_a_unit_only_where_it_stands_as_one(heading, seconds):
    assert one(heading, 7, release=heading) == 7 * seconds


@pytest.mark.parametrize(
    "unit",
    [
        *("ticks", "months", "business days", "tenths of a second", "x1000", "ms/10", "10^-3 s"),
        *("h, min", "blorps", "hh:mm", "24h", "1/0 s", "0 s", "1.2.3 s", "ms x 10", "half hours"),
    ],
)
def test_a_unit_that_cannot_be_applied_is_refused_until_it_is_given(unit):
    with pytest.raises(InputError, match="--unit"):
        one(f"release ({unit})", 7)
    assert one(f"release ({unit})", 7, unit="10ms") == 70 * MS


@pytest.mark.parametrize(
    ("text", "options", "window"),
    [
        ("release|due / msec|sec. / 2000|5", {}, (2, 5)),
        ("release (s)|due / 2|5", {}, (2, 5)),
        ("release|due / 2000|5000", {"unit": "millis"}, (2, 5)),
        ("release_min|due_min / 2|5", {"unit": "s"}, (2, 5)),
        ("release (slots)|due (h) / 2|5", {"slot": "1h"}, (2, 5)),
        ("release|due / mm:ss|hh:mm / 75:30.5|05:30", {}, (Fraction(9061, 2), 19800)),
        ("release (min:sec)|due (mm:ss) / 5:30|1:00:00", {}, (330, HOUR)),
        ("release_hhmm|due (hh.mm) / 5|9.30", {}, (300, 34200)),
        ("release (d:hh:mm)|due / 1:02:00|50:00", {}, (26 * HOUR, 50 * HOUR)),
        ("release|due / 9 AM|24:00", {}, (9 * HOUR, DAY)),
        ("release|due / 2024-03-14|2024-03-14 24:00", {}, (MIDNIGHT, MIDNIGHT + DAY)),
        ("release|due / 20240314|20240314130500", {}, (MIDNIGHT, MOMENT)),
        ("release|due / 20240314|20240315", {"unit": "s"}, (20240314, 20240315)),
        (f"release|due / {MOMENT}000|{MOMENT}000000001", {}, (MOMENT, MOMENT + MS**3)),
        (f"release|due / 0|{10**12}", {}, (0, 10**12)),
        ("release (dd/mm/yyyy)|due (yy/mm/dd) / 02/01/1970|70/01/03", {}, (DAY, 2 * DAY)),
        ("release (CET)|due (UTC) / 2024-03-14 14:05|2024-03-14 13:05", {}, (MOMENT, MOMENT)),
        ("release (EST)|due (EST) / 1:00|2:00", {}, (HOUR, 2 * HOUR)),
        (
            "start|duration (h) / 2024-03-31 01:00|3",
            {"deadline": "start+duration", "zone": "Europe/Paris"},
            (MIDNIGHT + 17 * DAY, MIDNIGHT + 17 * DAY + 3 * HOUR),
        ),
        ("date|ready|due / 2024-03-14|13:05|24:00", {}, (MOMENT, MIDNIGHT + DAY)),
        ("date|ready|due / 2024-03-14|1:00|2:00", {"join": "none"}, (HOUR, 2 * HOUR)),
        ("start date|start time|end time / 14.03.2024|0:00|13:05", {}, (MIDNIGHT, MOMENT)),
        (
            "StartDate|StartTime|EndDate|EndTime|tz / 3/13/2024|19:00|3/14/2024|8:05 AM|-05:00",
            {},
            (MIDNIGHT, MOMENT),
        ),
        ("release|deadline|deadline time / 2024-03-14|2024-03-14|13:05", {}, (MIDNIGHT, MOMENT)),
        (
            "date|start|duration / 2024-03-14|0:00|13:05",
            {"deadline": "start+duration"},
            (MIDNIGHT, MOMENT),
        ),
        (
            "release|limit (min) / 2024-03-14|785",
            {"deadline": "release+limit"},
            (MIDNIGHT, MOMENT),
        ),
    ],
)
def test_windows(read, text, options, window):
    jobs = read(table(text), **{"slot": "1s"} | options)
    assert (*jobs.release, *jobs.deadline) == window


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("when|ready / 14 Mar 2024|13:05", {}),
        ("day|ready / 2024-03-14 00:00:00|13:05", {}),
        ("FlightDate|ready (hhmm) / 20240314|1305", {}),
        ("date|ready / 2024-03-14|1900-01-01 13:05", {}),
        ("date|ready / 45365|0.5451388889", {"dates": "serial"}),
        ("Year|Month|Day|ready / 2024|Mar|14|13:05", {}),
        ("Date|Time / 2024-03-14|13:05", {"release": "Date"}),
        ("Date|Time / 2024-03-14|13:05", {"release": "Time"}),
        ("2024-03-14|13:05", {"release": "1+2"}),
        ("a|b|c / 2024-03-14|14:05|CET", {"release": "a + b + c"}),
        ("date|hour|minute / 2024-03-14|13|5", {"release": "date+hour+minute"}),
        ("a|b / 240314|130500", {"release": "a+b", "time_format": "%y%m%d %H%M%S"}),
        ("date|ready / 24/03/14|13:05", {"time_format": "%y/%m/%d"}),
        ("date|ready / 2024-03-14|13h05", {"time_format": "%Hh%M"}),
        (f"tv_sec|tv_usec / {MOMENT - 1}|1000000", {"release": "tv_sec+tv_usec"}),
        ("release|Time Zone / 2024-03-14 18:35|Asia/Kolkata", {}),
        ("release|utc_offset / 2024-03-14 15:05|2", {}),
        ("release|tz / 2024-03-14 13:05Z|Asia/Tokyo", {}),
        ("release_utc|tz / 2024-03-14 13:05|Asia/Tokyo", {}),
        ("release|zone|offset / 2024-03-14 13:05|West|5", {}),
        ("date|ready|tz / 2024-03-14|14:05|+0100", {"join": "date"}),
        ("release (UTC+5:30)|x / 2024-03-14 18:35|a", {}),
        ("release (America/New_York)|x / 2024-03-14 09:05|a", {}),
        ("release_jst|x / 2024-03-14 22:05|a", {}),
        ("release|x / UTC+1|- / 2024-03-14 14:05|a", {}),
        ("release|x / 2024-03-14 14:05|a", {"zone": "Europe/Paris"}),
        ("release|x / 2024-03-14 13:05Z|a", {"zone": "Europe/Paris"}),
    ],
)
def test_one_moment_over_columns_and_headings(read, text, options):
    assert read(table(text), slot="1s", **options).release == (MOMENT,)


@pytest.mark.parametrize(
    ("text", "flag", "value", "release"),
    [
        ("release (ms)|due / 2000|5", "unit", "s", 2),
        ("release|unit / 2000|ms", "unit", "ms", 2),
        ("release (ms)|x / s|- / 2000|a", "unit", "ms", 2),
        ("release (min)|x / 5:30|a", "time_format", "%M:%S", 330),
        ("release (mm:ss:ff)|x / 0:05:30|a", "time_format", "%H:%M:%S", 330),
        ("release|x / 5:30.5|a", "time_format", "%M:%S.%f", Fraction(661, 2)),
        ("release|x / 14-03-24|a", "time_format", "%d-%m-%y", MIDNIGHT),
        ("release|x / 2024/14/03|a", "time_format", "%Y/%d/%m", MIDNIGHT),
        ("release (IST)|x / 2024-03-14 18:35|a", "zone", "Asia/Kolkata", MOMENT),
        ("release (EST)|x / 2024-03-14 09:05|a", "zone", "America/New_York", MOMENT),
        ("release|x / 2024-03-14 21:05 CST|a", "zone", "+08:00", MOMENT),
        ("release (CET)|due / 2024-03-14 14:05|2024-03-15", "zone", "UTC", MOMENT),
        ("release|tz / 2:00|Europe/Paris", "zone", "+01:00", HOUR),
        ("release (Europe/Paris)|x / 2024-03-31 02:05|a", "zone", "+13:00", MOMENT + 16 * DAY),
        ("release|timezone / 2024-03-14 14:05|Paris", "zone", "Europe/Paris", MOMENT),
        ("ready|where / 2:00|+01:00", "join", "where", HOUR),
        ("ordered|shipped|ready / 2024-03-13|2024-03-14|13:05", "join", "shipped", MOMENT),
        ("weekday|ready / Mon|1:00 / Tue|1:00", "join", "none", HOUR),
        ("day|ready / 1|1:00 / 2|1:00", "release", "day+ready", 25 * HOUR),
        ("ready|ready time / 2024-03-14|13:05", "release", "ready+ready time", MOMENT),
        ("ready date|ready time / 5|7", "release", "ready time", 7),
        ("ready|half / 1:05|PM", "release", "ready+half", 13 * HOUR + 300),
        ("start date|start time / Mar 14|13:05", "time_format", "%b %d %H:%M", -2202720900),
        ("release|zone / 2024-03-14 21:05|CST", "zone", "+08:00", MOMENT),
        ("due date|ready / 2024-03-14|13:05", "release", "due date+ready", MOMENT),
        ("start date|start time / 2024-03-14|1305", "time_format", "%H%M", MOMENT),
        ("date|ready / 2024-03-14|1:00 / |2:00", "join", "none", HOUR),
    ],
)
def test_a_refusal_names_the_flag_that_settles_it(read, refusal, text, flag, value, release):
    options = {"slot": "1s", "slack": None if "|due /" in text else 0}
    assert f"--{flag.replace('_', '-')}" in refusal(table(text), **options)
    assert read(table(text), **options, **{flag: value}).release[0] == release


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("release (planned)|x / 5|a", {}, "'planned' in the heading"),
        ("release (local time)|x / 2024-03-14|a", {}, "'local time' in the heading"),
        ("release (CET)|x / 5|a", {}, "'CET' in the heading"),
        ("release|due (s after release) / 5|6", {}, "'s after release' in the heading"),
        (f"release / {MOMENT}000", {}, "read as milliseconds since 1970"),
        (f"release / {MOMENT}000 / 0", {}, "looks like milliseconds"),
        ("release / 1 / 2 / 3 / 4 / 5 / 6 / 7 / 8 / 1710421500000", {}, "looks like milliseconds"),
        ("release / 20240314", {"slot": None}, "not dates as yyyymmdd; see --slot"),
        ("release (ms)|due / 1|2", {"slot": None}, "none is applied"),
        ("release_ms / 5", {"unit": "s"}, "overrules"),
        ("release / 5", {"zone": "+01:00"}, "--zone is not applied"),
        ("release / 5:00", {"unit": "ms"}, "--unit is not applied"),
        ("# all times in ms / release / 5", {}, "is not applied to the times; see --unit"),
        ("# times are CET / release / 5:00", {}, "is not applied to the times; see --zone"),
        ("release_sec|release_usec / 5|6", {"release": 1}, "is not joined"),
        ("date|release / 2024-03-14|5", {}, "is not joined"),
        ("release|where / 2024-03-14 09:00|Asia/Tokyo", {}, "is not joined"),
        ("release / 240314", {}, "looks like dates as yymmdd"),
        ("release / 2024031413", {}, "looks like dates as yyyymmddhh"),
        ("release / -315619200000", {}, "looks like milliseconds"),
        ("release|hour / 2024-03-14|5", {}, "is not joined"),
        ("release|x / Mon, 14 Mar 2024|a", {}, "weekday is wrong"),
        ("release|x / 14 Mar 68|a", {}, "1969 to 2068"),
    ],
)
def test_what_is_not_used_is_told(read, caplog, text, options, note):
    read(table(text), **{"slot": "1s"} | options)
    assert note in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        f"release|due / {MOMENT}|{MOMENT}",
        "release (s)|due (seconds) / 1|2",
        "release (UTC)|due|duration|window / 2024-03-14|2024-03-15|1:30|a",
        "ready|due|candidate|Platz / 9:00|10:00|a|b / 9:00|10:00|c|d",
    ],
)
def test_a_plain_file_gets_no_note(read, caplog, text):
    read(table(text), slot="1s")
    assert caplog.text == ""


@pytest.mark.parametrize(
    "text",
    [
        "20240314-13:5:0:000",
        "2024-3-14 13:5:0",
        "2024-03-14 13:05:00,000",
        "[2024-03-14 13:05:00]",
        "2024-03-14-13.05.00.000000",
        "2024-03-14_13-05-00",
        "20240314_130500",
        "2024-03-14 14:05:00 +0100 CET",
        "2024-03-14 14:05 CET",
        "2024-03-14 14:05 Europe/Paris",
        "14/Mar/2024:14:05:00 +0100",
        "[14/Mar/2024:14:05:00 +0100]",
        "14MAR2024:13:05:00",
        "14-MAR-24 01.05.00.000000 PM",
        "2024-Mar-14 13:05",
        "14th of March 2024 13:05",
        "Thu 14/03/2024 13:05",
        "Thu Mar 14 13:05:00 2024",
        "[Thu Mar 14 13:05:00.000000 2024]",
        "Thu Mar 14 14:05:00 CET 2024",
        "Thu Mar 14 01:05:00 PM UTC 2024",
        "Thu 14 Mar 2024 09:05:00 AM EDT",
        "Thu 14 Mar 13:05:00 GMT 2024",
        "Thu Mar 14 13:05:00 +0000 2024",
        "Thu Mar 14 14:05:00 2024 +0100",
        "Thu, 14 Mar 2024 08:05:00 EST",
        "Thu, 14 Mar 2024 14:05:00 +0100 (CET)",
        "Thursday, 14-Mar-24 13:05:00 GMT",
        "Thu Mar 14 2024 14:05:00 GMT+0100 (Central European Standard Time)",
    ],
)
def test_log_times(text):
    assert one("release", text) == MOMENT


def test_a_padded_day_and_unpadded_milliseconds():
    assert one("release", "Mon Mar  4 13:05:00 2024") == MOMENT - 10 * DAY
    assert one("release", "20240314-13:5:0:7") == MOMENT + 7 * MS


@pytest.mark.parametrize("form", ["14/03/{}", "14 Mar {}", "Mar 14, {}", "14-Mar-{}"])
@pytest.mark.parametrize("year", [1969, 1999, 2000, 2068])
def test_two_digit_years_follow_one_rule(form, year):
    assert one("release", form.format(str(year)[2:])) == epoch_seconds(datetime(year, 3, 14))


@pytest.mark.parametrize(
    "pattern",
    [
        *("%c", "%y%m%d%H%M%S", "%Y-%j %H", "%G-W%V-%u", "%Y %U %a", "%Y %W %w", "%B %Y"),
        *("%d.%m.%y %I.%M %p", "%A %d %B %Y, %Hh%M", "%Y年%m月%d日", "%Y-%d-%m 00:%M", "%x %X.%f"),
        *("%Y%m%dT%H%M%S%z", "%b %d %H:%M:%S", "100%% %Y"),
    ],
)
def test_a_pattern_reads_as_strptime_does(pattern):
    rng, start = random.Random(pattern), datetime(1970, 1, 1, tzinfo=ZoneInfo("Asia/Kolkata"))
    moments = [start + timedelta(seconds=rng.uniform(0, 3e9)) for _ in range(200)]
    cells = [moment.strftime(pattern) for moment in moments if moment.day != 29]
    expected = tuple(epoch_seconds(datetime.strptime(cell, pattern)) for cell in cells)
    assert gapsched.read({"release": cells}, slot="1s", time_format=pattern).release == expected


@pytest.mark.parametrize(
    ("cell", "options", "cause"),
    [
        ("14/03/2024", {"time_format": "%Y"}, "does not fit --time-format"),
        ("5", {"time_format": "%d/%m/%Y"}, "does not fit --time-format"),
        ("2024-03-04", {"time_format": "%Y-%d-%m %H"}, "does not fit --time-format"),
        ("2024 01", {"time_format": "%Y 00"}, "does not fit --time-format"),
        ("5", {"time_format": "dd/mm"}, "is not a strptime pattern"),
        ("5", {"time_format": "%Q"}, "%Q is not a directive"),
        ("5", {"time_format": "%Y %y"}, "has a field twice"),
        ("5", {"unit": "parsec"}, "--unit 'parsec' is not a unit"),
        ("5", {"unit": "ms", "slot": None}, "--unit needs the slot length"),
        ("5", {"zone": "Europe/Nowhere"}, "--zone 'Europe/Nowhere' is not"),
        ("5", {"join": "day"}, "no join column 'day'"),
    ],
)
def test_a_flag_that_does_not_fit_is_refused(cell, options, cause):
    with pytest.raises(InputError, match=cause):
        one("release", cell, **options)


@pytest.mark.parametrize("name", ["Europe/Paris", "America/Sao_Paulo", "Australia/Lord_Howe"])
def test_a_region_agrees_with_zoneinfo(name):
    zone = ZoneInfo(name)
    moments = [datetime(2018, 1, 1, tzinfo=zone) + timedelta(minutes=47 * k) for k in range(12000)]
    clear = [m for m in moments if m.utcoffset() == m.replace(fold=1).utcoffset()]
    cells = [moment.strftime("%F %R") for moment in clear]
    jobs = gapsched.read({"release": cells}, slot="1s", zone=name)
    assert jobs.release == tuple(map(epoch_seconds, clear))


def test_only_a_shared_date_may_stand_beside_a_blank_time(read, refusal):
    assert read(table("date|ready|due / 2024-03-14|9:00|"), slot="1s").deadline == (None,)
    own = table("release|end date|end time / 2024-03-14|2024-03-15|9:00 / 2024-03-14|2024-03-15|")
    assert "row 3: the deadline lacks its 'end time'" in refusal(own, slot="1s")


@pytest.mark.parametrize(
    "other", ["run time", "runtime", "duration", "wait time", "elapsed", "cpu time", "time (cpu)"]
)
def test_a_duration_is_not_a_schedule(saved, other):
    jobs = gapsched.Instance([0], ids=["a"])
    for heading in "begin", "start", "run at":
        assert read_solution(saved(f"id,{other},{heading}\na,20,4\n"), jobs).times == (4,)
    with pytest.raises(InputError, match="no time column"):
        read_solution(saved(f"id,{other}\na,20\n"), jobs)


@pytest.mark.parametrize(
    "text",
    [
        f"id|time / a|{MOMENT // 60}",
        f"id|time (slots) / a|{MOMENT // 60}",
        f"id|startMillis / a|{MOMENT}000",
        "id|date|time / a|2024-03-14|13:05",
        "id|Start Date|Start Time|tz / a|2024-03-14|14:05|CET",
        "id|time (UTC+1) / a|2024-03-14 14:05",
    ],
)
def test_a_solution_follows_the_same_rule(read, saved, text):
    jobs = read("id,release\na,2024-03-14\n", slot="1min")
    assert read_solution(saved(table(text), "answer.tsv"), jobs).times == (MOMENT // 60,)


@pytest.mark.parametrize(
    ("jobs", "slot", "answer", "cause"),
    [
        ("release\n2024-03-14", "1s", "time\n13:05", "the jobs have dates"),
        ("release (CET)\n2024-03-14", "1s", "time\n2024-03-14 13:05", "--zone"),
        ("release (s)\n5", None, "time (ms)\n5000", "different units; give --slot"),
        ("release\n5", "1s", "time (ticks)\n5", "--unit"),
    ],
)
def test_a_solution_that_does_not_fit_the_jobs_times(read, saved, jobs, slot, answer, cause):
    with pytest.raises(InputError, match=cause):
        read_solution(saved(answer, "answer.csv"), read(jobs, slot=slot))


@pytest.mark.parametrize("time", [MOMENT, "2024-03-14 14:05", "14h05 14.03.24"])
def test_a_solution_gets_only_the_flags_on_time_that_it_needs(read, saved, time):
    flags = {"zone": "Europe/Paris", "time_format": "%Hh%M %d.%m.%y", "unit": "ms"}
    jobs = read("release\n09h00 14.03.24\n", slot="1s", **flags)
    path, problem = saved(f"id,time\n1,{time}\n", "answer.csv"), gapsched.PROBLEMS["min-max-flow"]
    assert load_answer(problem, str(path), jobs, FileOptions(**flags)).solution.times == (MOMENT,)
