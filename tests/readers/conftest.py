from datetime import UTC, datetime

import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter
from pydantic import TypeAdapter

from mudline.readers import StrainFile, cut_records, read_table_file, strain_span
from mudline.site import Site
from mudline.site.sources import Source, StrainSource


@pytest.fixture
def saved(tmp_path):
    """The path of a file with this text or these bytes; a path is returned as it is."""

    def save(data, name="file.csv"):
        if not isinstance(data, str | bytes):
            return data
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    return save


@pytest.fixture
def read_table(saved):
    """Read a file as a source with these settings; gives the frame and the findings by rule."""

    def read(data, kind="scada", ids=("A01",), hub_height_m=None, **settings):
        source = TypeAdapter(Source).validate_python(
            {"kind": kind, "path": "file.csv", "timezone": "UTC", **settings}
        )
        info = {"name": "test", "hub_height_m": hub_height_m}
        site = Site.model_validate({"site": info, "turbines": [{"id": each} for each in ids]})
        frame, findings = read_table_file(saved(data), source, site)
        return frame, {finding.rule: finding for finding in findings}

    return read


@pytest.fixture
def strain_source():
    def source(**settings):
        return StrainSource(
            **{"kind": "strain", "path": "*", "turbine": "A01", "unit": "microstrain", **settings}
        )

    return source


@pytest.fixture
def read_records(saved, strain_source):
    """Cut files into records; gives the records and the findings by rule."""

    def read(*files, gauges=("SG1",), start=None, end=None, **settings):
        source, findings = strain_source(**settings), []
        paths = [saved(data) for data in files]
        listed = [StrainFile(p, source, strain_span(p, source).first, p.name) for p in paths]
        records = list(cut_records(listed, gauges, start, end, findings))
        return records, {finding.rule: finding for finding in findings}

    return read


@pytest.fixture
def noon():
    return datetime(2021, 6, 15, 12, tzinfo=UTC)


@pytest.fixture
def write_tdms(tmp_path, noon):
    """Write waveforms with npTDMS. A channel is its values, or (values, offset_s, rate_hz)."""

    def write(name="file.tdms", offset_s=0.0, rate_hz=10.0, segment=None, unit=None, **channels):
        objects = []
        for channel, given in channels.items():
            values, offset, rate = given if isinstance(given, tuple) else (given, offset_s, rate_hz)
            start = np.datetime64(noon.replace(tzinfo=None)) + round(offset * 1e6)
            properties = {"wf_start_time": start, "wf_increment": 1 / rate}
            objects.append((channel, values, properties | ({"unit_string": unit} if unit else {})))
        longest = max(len(values) for _, values, _ in objects)
        with TdmsWriter(str(tmp_path / name)) as writer:
            for at in range(0, longest, segment or longest):
                part = slice(at, at + (segment or longest))
                writer.write_segment(
                    [ChannelObject("g", n, v[part], {} if at else p) for n, v, p in objects]
                )
        return tmp_path / name

    return write
