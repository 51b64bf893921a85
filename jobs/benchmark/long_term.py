"""`assess` on 100 sites against 30 years, beside the tools that analysts use for the same."""

import json
import statistics
from functools import partial

import datasets
import peers
from bench import HERE, Bench, Command, Failure, execute, median_seconds, ratios, seconds
from table import Results

SITES = 100
# Each peer does one site after another, so it is timed on some and scaled up.
TIMED_SITES = {"windkit": 20, "brightwind": 2}


def against_analysts_tools(bench: Bench, results: Results) -> None:
    python, core = peers.analysts_python(bench), bench.first_cores(1)
    (reference,) = datasets.synthesise(
        bench, [{"kind": "era5", "start": "1990-01-01", "months": 360, "rows": 1, "columns": 1, "land": 0}]
    )
    sites = [bench.folder / "data" / f"site{index}.nc" for index in range(SITES)]
    if not sites[-1].exists():
        execute([python, HERE / "long_term_sites.py", reference, *sites])
    sources = [{"name": path.stem, "files": [f"../data/{path.name}"]} for path in sites]
    sources.append({"name": "reference", "files": [f"../data/{reference.name}"]})
    job, output = bench.scratch("long_term.yaml"), bench.scratch("long_term.nc")
    job.write_text(json.dumps({"sources": sources, "heights": [100], "long_term": {"reference": "reference"}}))

    script: Command = [python, "-W", "ignore", HERE / "long_term_peers.py"]
    commands: list[Command] = [[bench.program, "assess", job, "-o", output, "--quiet"]]
    commands += [[*script, peer, reference, *sites[:count]] for peer, count in TIMED_SITES.items()]
    ours, *theirs = bench.in_turn(*(partial(execute, command, core) for command in commands))
    climate = json.loads(execute([bench.program, "summary", output, "--format", "json"]).output)["climate"]
    mean = statistics.mean(row["long_term_wind_speed_mean"] for row in climate)
    for (peer, count), samples in zip(TIMED_SITES.items(), theirs, strict=True):
        difference = abs(samples[0].figure("mean_wind") / mean - 1)
        if difference > 0.01:
            raise Failure(f"{peer}'s long-term mean wind differs from ours by {100 * difference:.1f} %")
        scaled = [sample.figure("seconds") * SITES / count for sample in samples]
        detail = f"{statistics.median(scaled):.1f} s / {median_seconds(ours):.2f} s"
        detail += f"; mean winds within {100 * difference:.2f} %; scaled from {count} sites"
        title = f"{peers.versions(python, peer)} over `assess`, {SITES} sites against 30 years, one core"
        results.add(title, ratios(scaled, seconds(ours)), detail, at_least=20)
