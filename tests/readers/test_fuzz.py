"""Truncated, garbled and empty files give a result or an InputError, and nothing else."""

import gzip
import io
import os
import random
from datetime import timedelta

import numpy as np
import polars as pl
import pytest
from scipy.io import savemat

from mudline.errors import InputError
from mudline.readers import describe_file
from tests.readers import samples

TRIALS = int(os.environ.get("MUDLINE_FUZZ_TRIALS", "25"))
DAT = "# Parameter: Windrichtung_90m\n# Unit: degree\nTime\tValue\tDeviation\tQuality\n# Data:\n"
TOA5 = '"TOA5","a","CR6","1"\n"TIMESTAMP","RECORD","SG1"\n"TS","RN","ue"\n"","","Smp"\n'
CATMAN = (
    "Time\tSG1\ns\tue\nT0 =15.06.2021 12:00:00\tT0 =15.06.2021 12:00:00\ndt =500 ms\tdt =500 ms\n"
)
TEXTS = {
    "scada": ("time;turbine;power;state\n", "{t:%d/%m/%Y %H:%M};A01;{n}00,5;run\n", 600),
    "metocean": (DAT, "{t:%Y-%m-%d %H:%M:%S}\t{n}.5\t.5\t2\n", 600),
    "buoy": ("#YY MM DD hh mm WSPD WVHT\n", "{t:%Y %m %d %H %M}  {n}.5 MM\n", 600),
    "stacked": ("time,tag,value,unit\n", "{t},Hs,{n}.5,m\n{t},Tp,8,s\n", 600),
    "fixed": (
        "YEAR MO DY HR MN    Hs   Tp  Temp\n",
        "{t:%Y %m %d %H %M} {n:3}.5       12.0\n",
        600,
    ),
    "rounded": (CATMAN, "{t:%S}\t{n}.25\n", 0.5),
    "clock": ("Date: 15.06.2021\ntime,SG1\n", "{t:%H:%M:%S.%f},{n}.25\n", 0.1),
    "strain": (TOA5, '"{t:%Y-%m-%d %H:%M:%S.%f}",{n},{n}.25\n', 0.1),
    "elapsed": ("Start: 2021-06-15 12:00\ntime SG1\n", "{n}.0 {n}.25\n", 1),
}


def damaged(data, seed):
    rng = random.Random(seed)
    yield b""
    for _ in range(TRIALS):
        copy = bytearray(data[: rng.randrange(len(data))] if rng.random() < 0.3 else data)
        for _ in range(rng.choice([0, 1, 3, 20]) if copy else 0):
            at = rng.randrange(len(copy))
            new = rng.choice([rng.randbytes(1), b"", b"9", *(bytes([b]) for b in b'\n",;-\0 #')])
            copy[at : at + 1] = new or (b"" if data.isascii() else b"\xff")
            copy = copy or bytearray(b" ")
        yield bytes(copy)


def refusals(files, read):
    errors = []
    for data in files:
        try:
            read(data)
        except InputError as error:
            assert error.file and error.cause and error.fix
            errors.append((error, data))
    assert errors
    return errors


@pytest.mark.parametrize("name", TEXTS)
def test_text_is_refused_only_by_our_own_checks(read_table, read_records, saved, noon, name):
    header, row, step = TEXTS[name]
    rows = (row.format(t=noon + timedelta(seconds=n * step), n=n) for n in range(20))

    def read(data):
        if name in ("strain", "elapsed", "rounded", "clock"):
            _, findings = read_records(data, timezone="Europe/Berlin")
            assert not any("damaged" in each.detail for each in findings.values()), data
        else:
            read_table(data, "scada" if name == "scada" else "metocean", timezone="Europe/Berlin")

    files = list(damaged((header + "".join(rows)).encode(), name))
    errors = refusals(files, read) + refusals(files[::4], lambda data: describe_file(saved(data)))
    assert [(error.__cause__, data) for error, data in errors if error.__cause__] == []


@pytest.mark.parametrize("name", ["tdms", "mat", "parquet", "gzip"])
def test_binary_strain_files(read_records, write_tdms, noon, name):
    values, buffer = np.arange(60.0), io.BytesIO()
    frame = pl.DataFrame({"time": [noon + timedelta(seconds=v) for v in values], "SG1": values})
    if name == "tdms":
        buffer.write(write_tdms(segment=10, SG1=values, SG2=values).read_bytes())
    elif name == "mat":
        savemat(buffer, {"s": {"SG1": values, "fs": 1, "start": noon.isoformat()}})
    elif name == "parquet":
        frame.write_parquet(buffer)
    else:
        buffer.write(gzip.compress(frame.write_csv().encode(), mtime=0))
    assert read_records(buffer.getvalue())[0][0].values[0, 59] == 59
    refusals(damaged(buffer.getvalue(), name), read_records)


@pytest.mark.parametrize("name", samples.WRITERS)
def test_logger_files(read_records, name):
    data = samples.WRITERS[name](np.arange(60.0))
    assert read_records(data, timezone="UTC")[0][0].values[0, 59] == 59
    refusals(damaged(data, name), lambda data: read_records(data, timezone="UTC"))
