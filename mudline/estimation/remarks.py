"""What a reader of a life should know about it."""

from collections.abc import Iterable
from dataclasses import dataclass

from mudline.findings import Finding, Severity


@dataclass(frozen=True)
class Remark:
    """One sentence of a row's `note`. On a governing row it becomes a finding too."""

    rule: str
    text: str
    severity: Severity = "warning"

    def finding(self, turbine: str, section: str) -> Finding:
        """The remark as a row of `quality_findings`."""
        detail = f"Section {section}: {self.text}"
        return Finding(self.rule, detail, turbine=turbine, severity=self.severity)


def note_of(remarks: Iterable[Remark]) -> str | None:
    """The remarks as one text; None without any."""
    return " ".join(remark.text for remark in remarks) or None
