from datetime import timedelta

import numpy as np
import pytest
import xlsxwriter

from mudline.errors import InputError


def workbook(path, **sheets):
    with xlsxwriter.Workbook(
        path, {"default_date_format": "dd/mm/yy hh:mm", "remove_timezone": True}
    ) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number + 1, 1, row)
    return path


def test_titles_units_and_a_cover_sheet(read_table, tmp_path, noon):
    later = noon + timedelta(minutes=10)
    rows = [["Export"], [], ["Time", "Wind\nspeed", "Power"], ["", "m/s", "MW"]]
    rows += [[noon, 5.5, 1.5], [later, "n/a", 2]]
    frame, _ = read_table(workbook(tmp_path / "a.xlsx", cover=[["Report"]], empty=[], data=rows))
    assert frame.select("time", "wind_speed_ms", "power_kw").rows() == [
        (noon, 5.5, 1500),
        (later, None, 2000),
    ]


def test_two_tables_need_the_sheet(read_table, tmp_path, noon):
    one, two = ([["date", "time", "power"], [noon.date(), noon.time(), p]] for p in (50, 60))
    path = workbook(tmp_path / "a.xlsx", one=one, two=two)
    with pytest.raises(InputError, match='Set sheet to one of "one", "two"'):
        read_table(path)
    assert read_table(path, sheet="Two")[0].select("time", "power_kw").row(0) == (noon, 60)


def test_strain_keeps_its_digits_and_milliseconds(read_records, tmp_path, noon):
    values = np.random.default_rng(1).normal(0, 1e-4, 50) * np.logspace(-7, 0, 50)
    rows = [[noon + timedelta(milliseconds=40 * n), value] for n, value in enumerate(values)]
    path = workbook(tmp_path / "a.xlsx", data=[["time", "SG1"], *rows])
    (record,), _ = read_records(path, unit="strain", timezone="UTC")
    assert record.rate_hz == 25
    np.testing.assert_allclose(record.values[0, :50], values, rtol=1e-14)


def test_a_stray_cell_far_away_is_refused_before_loading(read_table, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "time")
        sheet.write("ZZ200000", 1)
    with pytest.raises(InputError, match="reaches ZZ200000"):
        read_table(tmp_path / "a.xlsx")
