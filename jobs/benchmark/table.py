"""The results, as Markdown."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, field


def number(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def markdown(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


@dataclass
class Results:
    rows: list[list[str]] = field(default_factory=list)
    sections: list[str] = field(default_factory=list)

    def add(
        self,
        measure: str,
        values: Sequence[float],
        detail: str,
        at_most: float | None = None,
        at_least: float | None = None,
    ) -> None:
        median = statistics.median(values)
        target = verdict = ""
        if at_most is not None:
            target, verdict = f"at most {at_most:g}", "met" if median <= at_most else "**missed**"
        if at_least is not None:
            target, verdict = f"at least {at_least:g}", "met" if median >= at_least else "**missed**"
        spread = f"{number(min(values))} to {number(max(values))}"
        self.rows.append([measure, number(median), spread, target, verdict, detail])

    def add_absent(self, measure: str, reason: str) -> None:
        self.rows.append([measure, "", "", "", "**not measured**", reason])

    def __str__(self) -> str:
        table = [markdown(["Measure", "Median", "Range", "Target", "Verdict", "Detail"], self.rows)]
        return "\n\n".join((table if self.rows else []) + self.sections)
