"""One function for each measure. Ratios are taken within a round, and then their median."""

import math
import re
import statistics
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import archives
import datasets
import long_term
import peers
from bench import HERE, Bench, Failure, Sample, execute, peaks, ratios, say, seconds, times
from table import Results, markdown, number


def main_job(bench: Bench) -> tuple[Path, list[Path]]:
    files = datasets.grid(bench, bench.months)
    return bench.job("atlas", files), files


def record_lengths(bench: Bench) -> tuple[int, int]:
    """The main data's months, and a longer record's, in which starting up and writing the result weigh less."""
    return bench.months, 10 * bench.few_months


def against_cdo(bench: Bench, results: Results) -> None:
    for count in record_lengths(bench):
        files = datasets.grid(bench, count)
        ours, cdo = bench.in_turn(
            partial(bench.run, bench.job(f"months{count}", files)), partial(bench.cdo_timmean, files)
        )
        results.add(f"Whole job over `cdo timmean`, one core, {count} months", *times(ours, cdo), at_most=0.7)


def grib_job(bench: Bench) -> tuple[Path, list[Path]]:
    files = datasets.as_grib(bench, datasets.grid(bench, bench.months))
    return bench.job("grib", files), files


def grib(bench: Bench, results: Results) -> None:
    ours, netcdf = bench.in_turn(*(partial(bench.run, job) for job, _ in (grib_job(bench), main_job(bench))))
    results.add(f"16-bit GRIB 1 over deflated netCDF, {bench.months} months", *times(ours, netcdf), at_most=0.8)


def grib_against_cdo(bench: Bench, results: Results) -> None:
    job, files = grib_job(bench)
    ours, cdo = bench.in_turn(partial(bench.run, job), partial(bench.cdo_timmean, files))
    results.add(f"Whole job over `cdo timmean`, both on GRIB, {bench.months} months", *times(ours, cdo))


def grib_points(bench: Bench, results: Results) -> None:
    job, files = grib_job(bench)
    points_job = bench.job("grib_points", files, datasets.points(bench))
    points, atlas = bench.in_turn(partial(bench.run, points_job), partial(bench.run, job))
    results.add(f"100 points over the atlas, on GRIB, {bench.months} months", *times(points, atlas), at_most=0.333)


def grib_globe(bench: Bench, results: Results) -> None:
    files = datasets.globe(bench)
    jobs = bench.job("globe_grib", datasets.as_grib(bench, files)), bench.job("globe", files)
    values, detail = times(*bench.in_turn(*(partial(bench.run, job) for job in jobs)))
    detail += f"; {bench.globe_rows} x 1440 cells"
    results.add("A global week with a land bitmap, GRIB over netCDF", values, detail, at_most=1)


def against_numba(bench: Bench, results: Results) -> None:
    job, files = main_job(bench)
    python, atlas = peers.scientific_python(bench), bench.scratch("numba.nc")

    def script(cores: int) -> Sample:
        sample = execute([python, HERE / "numba_atlas.py", atlas, *files], bench.first_cores(cores), threads=1)
        return Sample(sample.figure("seconds"), sample.peak_mib, sample.output)

    for cores in range(1, min(2, len(bench.cores)) + 1):
        ours, theirs = bench.in_turn(partial(bench.run, job, cores), partial(script, cores))
        check = execute([python, HERE / "check_atlas.py", job.with_suffix(".nc"), atlas])
        values, detail = times(theirs, ours)
        detail += f"; {check.figure('variables'):.0f} variables agree"
        detail += f", mean winds within {check.figure('wind_difference'):.0e} of each other"
        results.add(f"xarray + Numba over Shearwater, {('one core', 'two cores')[cores - 1]}", values, detail, None, 4)
    results.sections.append(f"The script ran on {peers.versions(python, 'xarray', 'netCDF4', 'numba')}.")


def against_coare(bench: Bench, results: Results, python: Path, peer: str, scheme: str, target: float) -> None:
    command = [python, HERE / "coare_rates.py", bench.build / "libshearwater.so"]
    (samples,) = bench.in_turn(partial(execute, [*command, peer, scheme], bench.first_cores(1)))
    ours, theirs = ([sample.figure(name) for sample in samples] for name in ("our_rate", "peer_rate"))
    detail = (
        f"{number(statistics.median(ours) / 1e6)} / {number(statistics.median(theirs) / 1e6)} M records/s; u* within "
        f"{100 * samples[0].figure('difference'):.2g} % for 99 % of records inside the limits"
    )
    results.add(f"`{scheme}` rate over {peers.versions(python, peer)}", ratios(ours, theirs), detail, at_least=target)


def against_pycoare(bench: Bench, results: Results) -> None:
    against_coare(bench, results, peers.scientific_python(bench), "pycoare", "coare36", 100)


def python_solve(bench: Bench, results: Results) -> None:
    python = peers.scientific_python(bench)
    package = [f"PYTHONPATH={HERE.parents[1] / 'src/python'}", f"SHEARWATER_LIBRARY={bench.build / 'libshearwater.so'}"]
    command = ["env", *package, str(python), "-B", str(HERE / "python_solve.py")]
    (samples,) = bench.in_turn(partial(execute, command, bench.first_cores(1)))
    ours, theirs = ([sample.figure(name) for sample in samples] for name in ("our_rate", "peer_rate"))
    detail = f"{number(statistics.median(ours) / 1e6)} / {number(statistics.median(theirs) / 1e6)} M records/s"
    title = f"Python's `solve` on ten million records, rate over {peers.versions(python, 'pycoare')}"
    results.add(title, ratios(ours, theirs), detail, at_least=100)


def against_aerobulk(bench: Bench, results: Results) -> None:
    try:
        python = peers.aerobulk_python(bench)
    except Failure as failure:
        say(str(failure))
        results.add_absent("The schemes' rates over aerobulk-python", "it did not install")
        return
    for scheme in ("coare36", "cool_skin", "ecmwf", "ncar"):
        against_coare(bench, results, python, "aerobulk-python", scheme, 40)


def parallel(bench: Bench, results: Results, kinds: Sequence[str] = ("threads", "ranks")) -> None:
    job, _ = main_job(bench)
    shapes, targets = {"threads": (2, 1), "ranks": (1, 2)}, {"threads": 1.8, "ranks": 1.7}
    one, *others = bench.in_turn(partial(bench.run, job), *(partial(bench.run, job, *shapes[kind]) for kind in kinds))
    for kind, two in zip(kinds, others, strict=True):
        results.add(f"Speed of 2 {kind} over 1, {bench.months} months", *times(one, two), at_least=targets[kind])


def recipes(bench: Bench, results: Results) -> None:
    job, files = main_job(bench)
    sweep = {
        "roughness": ["constant", "charnock", "smith"],
        "humidity": ["none", "measured", "assumed", "priestley_taylor"],
        "profile": ["surface_layer", "boundary_layer"],
    }
    sweep_job = bench.job("sweep", files, recipes=[sweep])
    one, many = bench.in_turn(partial(bench.run, job), partial(bench.run, sweep_job))
    results.add("24 recipes over one", *times(many, one), at_most=5.5)


def extremes(bench: Bench, results: Results) -> None:
    files = datasets.grid(bench, max(record_lengths(bench)))
    jobs = [
        bench.job("plain", files),
        bench.job("extremes", files, extremes=True),
        bench.job("anchored", files, recipes=[{"anchor": "nearest"}]),
    ]
    plain, with_extremes, anchored = bench.in_turn(*(partial(bench.run, job) for job in jobs))
    results.add("An atlas with `extremes` over one without", *times(with_extremes, plain), at_most=1.05)
    results.add("An atlas with `anchor: nearest` over one without", *times(anchored, plain))


def months(bench: Bench, results: Results) -> None:
    few = bench.few_months
    jobs = [bench.job(f"months{count}", datasets.grid(bench, count)) for count in (few, 10 * few)]
    short, long = bench.in_turn(*(partial(bench.run, job) for job in jobs))
    name = f"{10 * few} months over {few}"
    detail = " / ".join(f"{statistics.median(peaks(samples)):.0f} MiB" for samples in (long, short))
    results.add(f"{name}, time", *times(long, short), at_most=11)
    results.add(f"{name}, peak memory", ratios(peaks(long), peaks(short)), detail, at_most=1.15)
    results.add(f"{10 * few} months, peak MiB", peaks(long), "", at_most=512)


def cells(bench: Bench, results: Results) -> None:
    rows, columns = (math.ceil(side * math.sqrt(10)) for side in (bench.rows, bench.columns))
    budget = f"{bench.memory_mib}MiB"
    small_job = bench.job("few_cells", datasets.grid(bench, 1), memory=budget)
    large_job = bench.job("many_cells", datasets.grid(bench, 1, rows=rows, columns=columns), memory=budget)
    small, large = bench.in_turn(partial(bench.run, small_job), partial(bench.run, large_job))
    detail = f"{rows} x {columns} cells, one month"
    results.add(f"Ten times the cells with `memory: {budget}`, peak MiB", peaks(large), detail, bench.memory_mib)
    results.add("Ten times the cells, time", *times(large, small))


def mast(bench: Bench, results: Results) -> None:
    sweep = {
        "roughness": "charnock",
        "charnock": [round(0.01 + 0.001 * step, 3) for step in range(25)],
        "humidity": ["none", "measured"],
        "psi": ["holtslag_de_bruin", "dyer"],
        "profile": ["surface_layer", "boundary_layer"],
    }
    files = datasets.mast(bench, bench.mast_years)
    jobs = bench.job("mast", files), bench.job("mast_sweep", files, recipes=[sweep])
    one, many = bench.in_turn(*(partial(bench.run, job) for job in jobs))
    values, detail = times(many, one)
    results.add(f"{bench.mast_years}-year mast, 200 recipes over one", values, f"{detail}; {max(peaks(many)):.0f} MiB")


def layouts(bench: Bench, results: Results) -> None:
    count = bench.few_months
    plain = datasets.grid(bench, count)
    jobs = {
        "100 points": bench.job("points", plain, datasets.points(bench)),
        "Packed classic files": bench.job("packed", datasets.grid(bench, count, layout="old")),
        "Chunks of one time step": bench.job(
            "steps", datasets.grid(bench, count, chunks=f"1,{bench.rows},{bench.columns}")
        ),
        "Half land": bench.job("land", datasets.grid(bench, count, land=0.5)),
    }
    usual, *others = bench.in_turn(*(partial(bench.run, job) for job in (bench.job("plain", plain), *jobs.values())))
    for name, samples in zip(jobs, others, strict=True):
        results.add(f"{name} over the usual atlas, {count} months", *times(samples, usual))


def land(bench: Bench, results: Results) -> None:
    """With chunks of 16 x 16 cells, so that some hold only land."""
    count = bench.few_months
    jobs = [
        bench.job(f"tiled{share}", datasets.grid(bench, count, land=share, chunks="744,16,16"))
        for share in (0, 0.5, 0.9)
    ]
    waits: list[float] = []

    def two_ranks() -> Sample:
        sample = bench.run(jobs[1], ranks=2)
        stages = stage_seconds(jobs[1].with_suffix(".nc"))
        waits.append(100 * stages["wait"] / (stages["read"] + stages["solve"]))
        return sample

    sea, half, most, _ = bench.in_turn(*(partial(bench.run, job) for job in jobs), two_ranks)
    results.add(f"Half land over all sea, small chunks, {count} months", *times(half, sea))
    results.add("Nine tenths land over all sea, likewise", *times(most, sea))
    results.add("Half land on 2 ranks, waiting as % of work", waits, "")


def coastline(bench: Bench, results: Results) -> None:
    files = datasets.european_seas(bench)
    jobs = bench.job("coastline", files, fetch="coastline"), bench.job("no_coastline", files)
    with_rays, without = bench.in_turn(*(partial(bench.run, job) for job in jobs))
    added = [first.seconds - second.seconds for first, second in zip(with_rays, without, strict=True)]
    shoreline = re.search(r"GSHHG \S+ \w+ resolution", execute(["ncdump", "-h", jobs[0].with_suffix(".nc")]).output)
    detail = (
        f"{shoreline[0] if shoreline else 'GSHHG'}; the whole job takes {statistics.median(seconds(with_rays)):.1f} s"
    )
    results.add("Seconds that `fetch: coastline` adds for 51,681 cells, one core", added, detail, at_most=10)


def stage_seconds(result: Path) -> dict[str, float]:
    """The lines "stage seconds" of a result's `timing` attribute."""
    header = execute(["ncdump", "-h", result]).output
    attribute = re.search(r':timing = ((?:"(?:[^"\\]|\\.)*",?\s*)+);', header)
    lines = "".join(re.findall(r'"((?:[^"\\]|\\.)*)"', attribute[1])).split("\\n") if attribute else []
    stages = {found[1]: float(found[2]) for line in lines if (found := re.fullmatch(r"(.+?) +([0-9.]+)", line))}
    if not stages:
        raise Failure(f"{result} holds no times in its `timing` attribute")
    return stages


def stages(bench: Bench, results: Results) -> None:
    job, files = main_job(bench)
    by_stage: list[dict[str, float]] = []

    def run() -> Sample:
        sample = bench.run(job)
        by_stage.append(stage_seconds(job.with_suffix(".nc")))
        return sample

    ours, floors = bench.in_turn(run, partial(execute, [bench.build / "inflate_floor", *files], bench.first_cores(1)))
    floor = [sample.figure("fetch") + sample.figure("inflate") for sample in floors]
    stored, inflated = floors[0].figure("stored_bytes"), floors[0].figure("inflated_bytes")
    detail = f"{stored / 1e6:.0f} MB inflate to {inflated / 1e6:.0f} MB; {inflated / 32e6:.1f} M records"
    results.add("Whole job over fetching and inflating its chunks", ratios(seconds(ours), floor), detail, at_most=1.7)
    rows = {name: [each[name] for each in by_stage] for name in by_stage[0]}
    rows["whole process"] = seconds(ours)
    rows |= {f"floor: {name}": [sample.figure(name) for sample in floors] for name in ("fetch", "inflate")}
    table = [[name, f"{statistics.median(values):.3f}"] for name, values in rows.items()]
    results.sections.append(markdown(["Stage, one core", "Seconds"], table))


def kernel(bench: Bench, results: Results) -> None:
    output = execute([bench.build / "kernel_benchmark"], bench.first_cores(1)).output
    results.sections.append(f"The kernel alone, one core:\n\n```\n{output.rstrip()}\n```")


Measure = Callable[[Bench, Results], None]

MEASURES: dict[str, Measure] = {
    "cdo": against_cdo,
    "grib": grib,
    "grib_cdo": grib_against_cdo,
    "grib_points": grib_points,
    "grib_globe": grib_globe,
    "numba": against_numba,
    "pycoare": against_pycoare,
    "python": python_solve,
    "aerobulk": against_aerobulk,
    "maps": archives.half_degree,
    "week-maps": partial(archives.week, chunks="1,721,1440"),
    "week-blocks": partial(archives.week, chunks="27,139,277"),
    "counts": archives.counts,
    "parallel": parallel,
    "recipes": recipes,
    "extremes": extremes,
    "long-term": long_term.against_analysts_tools,
    "months": months,
    "cells": cells,
    "mast": mast,
    "layouts": layouts,
    "land": land,
    "coastline": coastline,
    "stages": stages,
    "kernel": kernel,
}

# Single rows of the above, made only when they are named.
ROWS: dict[str, Measure] = {
    "maps-auto": partial(archives.half_degree, rows=["auto"]),
    "maps-1gib": partial(archives.half_degree, rows=["1gib"]),
    "maps-ranks": partial(archives.half_degree, rows=["ranks"]),
    "threads": partial(parallel, kinds=["threads"]),
    "ranks": partial(parallel, kinds=["ranks"]),
}
