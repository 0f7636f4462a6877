import gzip
import zipfile

import polars as pl
import pytest

from mudline.errors import InputError
from mudline.readers import limits, read_plain_table

ROW = "2021-06-15 12:00,500\n"


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [("FILE_BYTES", 50, "larger than"), ("TABLE_ROWS", 3, "3 rows"), ("COLUMNS", 1, "2 columns")],
)
def test_a_limit_is_named(read_table, monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=message):
        read_table("time,power\n" + ROW * 4)


def test_too_many_columns_and_endless_lines(read_table, tmp_path):
    pl.DataFrame({f"c{n}": [1] for n in range(5001)}).write_parquet(tmp_path / "wide.parquet")
    for data in (tmp_path / "wide.parquet", "1," * 6000 + "\n", "1" * (2 << 20)):
        with pytest.raises(InputError, match="the limit"):
            read_table(data)


def test_archives_that_expand_too_far(read_table, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "EXPANSION_ALLOWANCE_BYTES", 1 << 20)
    text = ("time,power\n" + ROW + "\n" * (4 << 20)).encode()
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", text)
    for data in (tmp_path / "a.zip", gzip.compress(text)):
        with pytest.raises(InputError, match="expands to more than"):
            read_table(data)


def test_an_archive_in_an_archive(read_table):
    with pytest.raises(InputError, match="another archive"):
        read_table(gzip.compress(gzip.compress(ROW.encode())))


def test_a_plain_table_types_its_columns(saved):
    frame = read_plain_table(saved(" case ;wind\nrun 1;5,5\n\nrun 2;\n".encode("utf-16")))
    assert frame.to_dict(as_series=False) == {"case": ["run 1", "run 2"], "wind": [5.5, None]}
