"""Small logger files, written byte by byte. Each holds SG1 at 10 Hz from noon on 15 June 2021."""

import io
import struct

import h5py
import numpy as np
from scipy.io import netcdf_file

NOON_UNIX_S = 1_623_758_400
_NOON_1990_S = NOON_UNIX_S - 631_152_000


def udbf(values, unit="µm/m", version=107, decimals=0):
    """With a counter of 16 bits before SG1, and an output that the rows leave out."""

    def text(words):
        return struct.pack("<H", len(words) + 1) + words.encode("cp1252") + b"\0"

    head = struct.pack("<BH", 0, version) + text("UniversalDataBinFile - GANTNER instruments")
    head += struct.pack("<BHdHdddH", 0, 0, 1.0, 14, 1e-9, 36_526.0, 10.0, 3)
    for name, direction, code, places in (
        ("n", 0, 4, decimals),
        ("out", 1, 8, 0),
        ("SG1", 0, 8, 3),
    ):
        head += text(name) + struct.pack("<4H", direction, code, 8, places) + text(unit) + b"\0\0"
    head += b"*" * (8 + -(len(head) + 8) % 16)
    noon_ns = (NOON_UNIX_S - 946_684_800) * 10**9
    return head + b"".join(
        struct.pack("<Qhf", noon_ns + n * 10**8, n, v) for n, v in enumerate(values)
    )


def _lines(*rows):
    return "".join(
        ",".join(f'"{cell}"' for cell in row.split("|")) + "\r\n" for row in rows
    ).encode()


def tob1(values):
    """SG2 is -12.34 as FP2, and not a number in the first record."""
    head = _lines(
        "TOB1|A01|CR6|1|Std|CPU:a.CR6|1|Fast",
        "SECONDS|NANOSECONDS|RECORD|Note|SG1|SG2",
        "SECONDS|NANOSECONDS|RN||microstrain|microstrain",
        "|||Smp|Smp|Smp",
        "ULONG|ULONG|ULONG|ASCII(3)|IEEE4|FP2",
    )
    return head + b"".join(
        struct.pack("<3I3sf", _NOON_1990_S + n // 10, n % 10 * 10**8, n, b"ok", v)
        + (b"\xc4\xd2" if n else b"\x9f\xfe")
        for n, v in enumerate(values)
    )


def tob3(values):
    """Frames of 20 records. The first is interrupted after 3 and 5, and the last is stale."""

    def frame(first, stop, flags=0, stamp=4711):
        head = struct.pack("<3I", _NOON_1990_S + first // 10, first % 10 * 1000, first)
        return (
            head + np.array(values[first:stop], ">f4").tobytes() + struct.pack("<2H", flags, stamp)
        )

    head = _lines(
        "TOB3|A01|CR6|1|Std|CPU:a.CR6|1|2021-06-15 12:00:00",
        "Fast|100 MSEC|96|1000|4711|Sec100Usec|0|0|0",
        *("SG1", "microstrain", "Smp", "IEEE4B"),
    )
    interrupted = frame(0, 3, 0x4000 | 28) + frame(3, 8, 0x4000 | 36)
    interrupted += bytes(28) + struct.pack("<2H", 0x4000 | 32, 4711)
    whole = range(8, len(values) - 19, 20)
    last = whole[-1] + 20
    size = 16 + 4 * (len(values) - last)
    end = frame(last, len(values), 0x4000 | size) + bytes(92 - size)
    end += struct.pack("<2H", 0x4000 | 96 - size, 4711)
    return head + interrupted + b"".join(frame(n, n + 20) for n in whole) + end + frame(0, 20, 0, 9)


def lvm(values, x_columns="No", segment=1000, decimal=".", separator="\t", restamped=True):
    """SG2 is the negative of SG1."""
    gap = "||" if x_columns == "Multi" else "|"
    lines = ["LabVIEW Measurement|", f"X_Columns|{x_columns}", "***End_of_Header***|"]
    lines += ["***Start_Special***", "1|2|3", "***End_Special***"]
    for first in range(0, len(values), segment):
        tags = {
            "Date": "2021/06/15",
            "Time": f"12:00:{restamped * first / 10:09.6f}",
            "Y_Unit_Label": "microstrain",
            "X0": first / 10,
            "Delta_X": 0.1,
        }
        lines += ["|", "Channels|2", *(f"{key}|{tag}{gap}{tag}|" for key, tag in tags.items())]
        lines += ["***End_of_Header***|", f"X_Value|SG1{gap.replace('||', '|X_Value|')}SG2|Comment"]
        for n, value in enumerate(values[first : first + segment], first):
            x = "" if x_columns == "No" else n / 10
            lines.append(f"{x}|{value}{gap.replace('||', f'|{x}|')}{-value}")
    return (
        "".join(f"{line}\r\n" for line in lines)
        .replace(".", decimal)
        .replace("|", separator)
        .encode()
    )


def imc(values):
    """Integers of 16 bits with a scale and an offset, from two seconds after the trigger."""
    data = ((np.asarray(values) - 3) * 2).astype("<i2").tobytes()
    blocks = [
        *((b"CF", 2, b"1"), (b"CK", 1, b"1,1"), (b"CG", 1, b"1,1,1")),
        (b"CD", 2, b"0.1,1,1,s,0,0,0,0.0,1"),
        (b"NT", 1, b"15,6,2021,11,59,50.0"),
        *((b"CC", 1, b"1,1"), (b"CP", 1, b"1,2,4,16,0,0,1,0")),
        *((b"CR", 1, b"1,0.5,3.0,1,4,\xb5m/m"), (b"CN", 1, b"0,0,0,3,SG1,0,")),
        (b"Cb", 1, b"1,0,1,1,0,%d,0,%d,1,2.0,8.0," % (len(data), len(data))),
        (b"CS", 1, b"1," + data),
    ]
    return b"".join(b"|%s,%d,%d,%s;" % (key, v, len(body), body) for key, v, body in blocks)


def hdf5(values):
    """In a group whose attributes give the rate and the start."""
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        file.create_dataset("tower/SG1", data=values).attrs["unit"] = np.bytes_("microstrain")
        file["tower"].attrs.update(sample_rate=10, start_time=NOON_UNIX_S)
    return buffer.getvalue()


def netcdf(values):
    """In the classic format."""
    file = netcdf_file(buffer := io.BytesIO(), "w")
    file.createDimension("time", len(values))
    time = file.createVariable("time", "d", ("time",))
    time[:], time.units = np.arange(len(values)) / 10, "seconds since 2021-06-15 12:00"
    file.createVariable("SG1", "d", ("time",))[:] = values
    file.flush()
    return buffer.getvalue()


WRITERS = {each.__name__: each for each in (udbf, tob1, tob3, lvm, imc, hdf5, netcdf)}
