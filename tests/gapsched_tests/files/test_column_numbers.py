"""A time named by the numbers of its columns gets the same guards as one named by headings."""

import io

import pytest

import gapsched

NAMINGS = ["a+b", "2+3", "2+b", "a+3"]


def read(text, release):
    return gapsched.read(io.StringIO(text), release=release, slot="1s", unit="s")


@pytest.mark.parametrize("release", NAMINGS)
def test_a_row_of_totals_is_no_job(release, caplog):
    caplog.set_level("INFO", "gapsched")
    jobs = read("id,a,b\nx,1,2\ny,3,4\nz,5,6\nTotal,9,12\n", release)
    assert (jobs.ids, jobs.release) == (("x", "y", "z"), (3, 7, 11))
    assert "row 5 is a row of totals" in caplog.text


@pytest.mark.parametrize("release", NAMINGS)
def test_a_job_that_quotes_swallow_is_refused(release):
    with pytest.raises(gapsched.InputError, match="quote"):
        read('id,a,b,note\nx,1,2,"p\ny,3,4,q"\nz,5,6,r\n', release)
