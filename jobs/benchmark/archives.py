"""The measures on global grids, whose chunks are whole maps or large parts of one."""

import re
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

import datasets
from bench import Bench, Failure, Sample, execute, peaks, times
from table import Results, markdown, number

COUNTED_RANKS = (2, 4, 8, 16, 32)
# Times our own seconds. CDO reads a map at a time, so it inflates a chunk of many hours again for each.
CDO_PATIENCE = 2


def result_megabytes(job: Path) -> float:
    return job.with_suffix(".nc").stat().st_size / 1e6


def half_degree(bench: Bench, results: Results, rows: Collection[str] = ("auto", "1gib", "ranks")) -> None:
    files = datasets.half_degree_maps(bench)
    automatic, small = bench.job("maps", files), bench.job("maps_1gib", files, memory="1GiB")
    contenders: dict[str, Callable[[], Sample]] = {}
    if "auto" in rows:
        contenders["auto"] = partial(bench.run, automatic)
    if "auto" in rows or "1gib" in rows:
        contenders["cdo"] = partial(bench.cdo_timmean, files)
    if "1gib" in rows or "ranks" in rows:
        contenders["1gib"] = partial(bench.run, small)
    if "ranks" in rows:
        contenders["ranks"] = partial(bench.run, small, ranks=2)
    samples = dict(zip(contenders, bench.in_turn(*contenders.values()), strict=True))
    name = f"361 x 720 maps, {24 * bench.map_days} hours"
    if "auto" in rows:
        values, detail = times(samples["auto"], samples["cdo"])
        results.add(f"{name}, over CDO", values, f"{detail}; {max(peaks(samples['auto'])):.0f} MiB", at_most=0.8)
    if "1gib" in rows:
        results.add(f"{name}, `memory: 1GiB`, over CDO", *times(samples["1gib"], samples["cdo"]), at_most=1.5)
        results.add(f"{name}, `memory: 1GiB`, peak MiB", peaks(samples["1gib"]), "", at_most=1024)
        results.add(f"{name}, MB of result", [result_megabytes(small)], "", at_most=400)
    if "ranks" in rows:
        results.add(f"{name}, speed of 2 ranks of 1 GiB over 1", *times(samples["1gib"], samples["ranks"]), None, 1.7)


def week(bench: Bench, results: Results, chunks: str) -> None:
    files = datasets.quarter_degree_week(bench, chunks)
    job = bench.job("week", files)
    ours, cdo = [], []
    for _ in range(bench.repeats):
        ours.append(bench.run(job))
        cdo.append(bench.cdo_timmean(files, limit=CDO_PATIENCE * ours[-1].seconds))
    values, detail = times(ours, cdo)
    if any(sample.output.endswith("stopped") for sample in cdo):
        detail += "; an upper bound, as CDO was stopped before it finished"
    detail += f"; {max(peaks(ours)):.0f} MiB; a result of {result_megabytes(job):.0f} MB"
    results.add(f"721 x 1440, a week in chunks of {chunks.replace(',', ' x ')}, over CDO", values, detail, at_most=1.5)


def find_figures(pattern: str, text: str) -> list[float]:
    found = re.search(pattern.replace("#", "([0-9.]+)"), text)
    if not found:
        raise Failure(f"the run did not print '{pattern}':\n{text[-2000:]}")
    return [float(figure) for figure in found.groups()]


def counts(bench: Bench, results: Results) -> None:
    """Counts, unlike times, do not depend on the ranks having cores of their own."""
    job = bench.job("counts", datasets.half_degree_maps(bench), memory="512MiB")
    rows = []
    for ranks in COUNTED_RANKS:
        launch = [*bench.launcher(ranks), "--oversubscribe", "--mca", "mpi_yield_when_idle", "1", str(bench.program)]
        plan = execute([*launch, "run", job, "--dry-run"], bench.cores, 1).output
        report = execute([*launch, "run", job, "-o", job.with_suffix(".nc")], bench.cores, 1).errors
        figures = find_figures("in groups of #", plan) + find_figures(
            "chunks read: #; peak memory: # MiB on a rank, # on average; sent: # MiB in all, at most #", report
        )
        rows.append([str(ranks), *(number(figure) for figure in figures)])
    header = ["Ranks", "In a group", "Chunks read", "Peak MiB, most", "Mean", "MiB sent, in all", "Most by a rank"]
    results.sections.append(
        f"361 x 720 maps, {24 * bench.map_days} hours, `memory: 512MiB`:\n\n{markdown(header, rows)}"
    )
