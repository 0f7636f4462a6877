"""The findings that reading one file leaves."""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from mudline.findings import Finding, Severity
from mudline.paths import AnyPath


class Notes:
    """Keeps one finding per rule and channel, however many blocks of the file repeat it."""

    def __init__(self, path: AnyPath) -> None:
        self._path = path
        self._first: dict[tuple[str, str | None], Finding] = {}
        self._counts: Counter[tuple[str, str | None]] = Counter()

    def add(
        self,
        rule: str,
        detail: str,
        *,
        count: int = 0,
        channel: str | None = None,
        time: datetime | None = None,
        severity: Severity = "warning",
    ) -> None:
        """Note something. Counts add up, and the total ends the detail."""
        finding = Finding(
            rule, detail, Path(self._path).name, channel=channel, time=time, severity=severity
        )
        self._first.setdefault((rule, channel), finding)
        self._counts[rule, channel] += count

    def flagged(self, channel: str, count: int, good: tuple[int | str, ...]) -> None:
        """Note values that the file's own quality flags rule out."""
        if count:
            detail = f'values of "{channel}" have a quality flag other than {list(good)}: now null.'
            self.add("quality_flag", detail, count=count, channel=channel)

    def overruled(self, key: str, given: str, stated: str | None) -> None:
        """Note a setting that says something else than the file."""
        if stated and stated != given:
            detail = f'The file says "{stated}", but {key} = "{given}" was followed.'
            self.add("file_overruled", f"{detail} Remove it if the file is right.", channel=key)

    @property
    def findings(self) -> list[Finding]:
        """Everything noted so far."""
        return [
            replace(
                finding,
                detail=f"{finding.detail[0].upper()}{finding.detail[1:-1]} ({count:,} in all).",
            )
            if (count := self._counts[key])
            else finding
            for key, finding in self._first.items()
        ]
