"""Parquet's logical types, and what each writer means by them."""

import io
import json
import struct
from datetime import UTC, date, datetime, time, timedelta

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import gapsched
from gapsched import InputError
from tests.gapsched_tests.files.test_field_rows import FIELD
from tests.gapsched_tests.files.test_parquet import parquet

INT96 = {"use_deprecated_int96_timestamps": True}


def described(column, key, description):
    """A file from a writer that has its own metadata, and no Arrow schema."""
    table, content = pa.table({"release": column}), io.BytesIO()
    with pq.ParquetWriter(content, table.schema, store_schema=False) as writer:
        writer.write_table(table)
        writer.add_key_value_metadata({key: json.dumps(description)})
    return content.getvalue()


def from_spark(column, kind):
    fields = [{"name": "release", "type": kind}]
    return described(column, "org.apache.spark.sql.parquet.row.metadata", {"fields": fields})


@pytest.mark.parametrize(
    ("name", "zone", "release"),
    [
        ("int96-zoned.parquet", "Europe/Paris", 475113),
        ("duckdb-timetz.parquet", "Asia/Tokyo", 475114),
    ],
)
def test_times_in_utc_are_not_moved_by_a_zone(name, zone, release):
    assert gapsched.read(FIELD / name, slot="1h", zone=zone).release == (release,)


def test_int96_is_utc_unless_it_was_written_with_no_zone(read):
    def hour(moment, **options):
        content = parquet({"release": [moment]}, **INT96, **options)
        return read(content, slot="1h", zone="+01:00").release[0]

    moment = datetime(1970, 1, 1, 5)
    assert hour(moment.replace(tzinfo=UTC)) == hour(moment, store_schema=False) == 5
    assert hour(moment) == 4


def test_arrow_before_22_marks_local_times_as_utc(read):
    content = (FIELD / "duckdb-timetz.parquet").read_bytes()
    writer = pq.read_metadata(io.BytesIO(content)).created_by.encode()
    for version, release in (b"21.0.0", 475105), (b"22.0.0", 475114):
        arrow = content.replace(
            writer, (b"parquet-cpp-arrow version " + version).ljust(len(writer))
        )
        assert read(arrow, slot="1h", zone="Asia/Tokyo").release == (release,)
    local = parquet({"date": [date(2024, 3, 14)], "release": [time(10)]})
    assert read(local, slot="1h", zone="Asia/Tokyo").release == (475105,)


def test_intervals(read, refusal):
    content = (FIELD / "duckdb-interval-53ms.parquet").read_bytes()
    options = {"slot": "1ms", "problem": "preemptive-min-gaps"}
    assert read(content, **options).length == (53,)

    def interval(*fields):
        return content.replace(struct.pack("<3I", 0, 0, 53), struct.pack("<3I", *fields))

    assert read(interval(0, 1, 1), **options).length == (86_400_001,)
    assert "'2 months'" in refusal(interval(2, 0, 53), **options)


def test_durations_that_only_the_writer_tells(read, refusal):
    fastparquet = {"columns": [{"name": "release", "numpy_type": "timedelta64[ns]"}]}
    for content in (
        from_spark([36 * 3600 * 10**6], "interval day to second"),
        described(pa.array([36 * 3600 * 10**6], pa.time64("us")), "pandas", fastparquet),
        pd.DataFrame({"release": [timedelta(hours=36)]}).astype("category").to_parquet(),
    ):
        assert read(content, slot="1h").release == (36,)
    assert "a period of months" in refusal(from_spark([3], "interval year to month"), slot="1h")


def test_an_index_of_another_length_is_void(read):
    with pytest.raises(InputError, match="no release column"):
        gapsched.read(FIELD / "partition-index.parquet")
    table = pa.Table.from_pandas(pd.DataFrame({"release": [5, 6]}).rename_axis("id"))
    for other in table.slice(1), pa.concat_tables([table, table]):
        assert read(parquet(other)) == gapsched.read({"release": other["release"].to_pylist()})
