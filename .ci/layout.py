"""Holds the source to the layout that docs/architecture.md describes.

Usage: python3 .ci/layout.py [SOURCE_FOLDER]
"""

import graphlib
import itertools
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

# From the top down. A file may include, and call, its own folder and those after it.
FOLDERS = [
    "python",
    "library",
    "cli",
    "study",
    "run",
    "job",
    "import",
    "synth",
    "present",
    "input/read",
    "input/join",
    "input/scan",
    "input/coast",
    "input/format",
    "input/text",
    "result",
    "stats",
    "physics",
    "base",
]

# What only some files may mention: its name, its pattern, the folders searched, and the place that may.
CONFINED = [
    (
        "netCDF, HDF5 or ecCodes",
        r"<(netcdf\w*|hdf5\w*|H5\w+|eccodes|grib_api)\.h>|\b(NC_[A-Z]\w*|nc_\w+\(|H5[A-Z]\w+|codes_\w+\()",
        ("input/",),
        "input/format/",
    ),
    ("MPI", r"<mpi\.h>|\bMPI_[A-Z]\w*", ("",), "run/team.c"),
    ("files or printing", r"\b(fopen|printf|fprintf|puts|fputs|stdout|stderr)\b", ("physics/", "stats/"), "base/"),
]

Sources = dict[str, str]


def without_comments(code: str) -> str:
    """Keeps the includes, and empties every other string."""
    token = r'#include "[^"]*"|/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])*\''
    return re.sub(token, lambda match: match[0] if match[0][0] == "#" else " ", code, flags=re.DOTALL)


def read_sources(root: Path) -> Sources:
    paths = sorted(root.rglob("*.[ch]"))
    return {path.relative_to(root).as_posix(): without_comments(path.read_text()) for path in paths}


def depth(path: str) -> int | None:
    return next((i for i, folder in enumerate(FOLDERS) if path.startswith(folder + "/")), None)


def points_up(user: str, used: str) -> bool:
    own, other = depth(user), depth(used)
    return own is not None and other is not None and other < own


def misplaced_files(sources: Sources) -> Iterator[str]:
    for path, code in sources.items():
        if depth(path) is None:
            yield f"{path} is in no folder of the layout"
        for header in re.findall(r'#include "([^"]*)"', code):
            if points_up(path, header) or ".." in header:
                yield f"{path} includes {header}, which is further up"


def leaked_libraries(sources: Sources) -> Iterator[str]:
    for name, pattern, searched, allowed in CONFINED:
        for path, code in sources.items():
            if path.startswith(searched) and not path.startswith(allowed) and (match := re.search(pattern, code)):
                yield f"{path} uses {name} ({match[0]}), which belongs in {allowed}"


def type_names(code: str) -> set[str]:
    """A typedef of an incomplete struct only declares it, so that counts where the struct has its body."""
    with_body = r"^\} *(sw_\w+);|^typedef [^;\n]*\} *(sw_\w+);|^(?:typedef )?(?:struct|enum|union) (sw_\w+) \{"
    alias = r"^typedef (?!struct \w+ \w+;)[^{;(]*\b(sw_\w+)(?:\[[^;]*\])?;"
    function = r"^typedef [^{;(]*(?:\(\*(sw_\w+)\)|\b(sw_\w+)) *\("
    return {"".join(groups) for groups in re.findall(f"{with_body}|{alias}|{function}", code, re.MULTILINE)}


def repeated_types(sources: Sources) -> Iterator[str]:
    places = defaultdict(list)
    for path, code in sources.items():
        for name in type_names(code):
            places[name].append(path)
    for name, paths in sorted(places.items()):
        if len(paths) > 1:
            yield f"{name} is defined more than once: {', '.join(paths)}"


def calls(sources: Sources) -> dict[str, dict[str, str]]:
    """For each .c file, the others whose functions it uses, each with one such function."""
    name = r"sw_\w+|ISA\(\w+\)"
    units = {path: code for path, code in sources.items() if path.endswith(".c")}
    definition = rf"^(?!static|typedef)\w[^;(){{}}=]*?\b({name})\([^;{{}}]*\) *\{{"
    homes = {function: path for path, code in units.items() for function in re.findall(definition, code, re.MULTILINE)}
    return {
        path: {homes[used]: used for used in re.findall(rf"\b(?:{name})", code) if homes.get(used, path) != path}
        for path, code in units.items()
    }


def circles(sources: Sources) -> Iterator[str]:
    graph = calls(sources)
    while True:
        try:
            graphlib.TopologicalSorter(graph).prepare()
            return
        except graphlib.CycleError as error:
            files = error.args[1][::-1]
            steps = [f"{user} ({graph[user][used]})" for user, used in itertools.pairwise(files)]
            yield f"files call each other in a circle: {' > '.join(steps)} > {files[0]}"
            del graph[files[0]][files[1]]


def faults(sources: Sources) -> list[str]:
    checks = (misplaced_files, leaked_libraries, repeated_types, circles)
    return [fault for check in checks for fault in check(sources)]


def main() -> int:
    root = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent / "src"
    sources = read_sources(root)
    found = faults(sources) if sources else [f"{root} holds no C"]
    for fault in found:
        print(fault, file=sys.stderr)
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
