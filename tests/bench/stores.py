"""The guarded database. These need the `rocksdb` feature."""

import itertools
import os
import shutil
from pathlib import Path

from measure import LSHC, ROOT, WORK, Sample, compare, example, process
from programs import SHAPES, STUDENTS, graph

SELECTIVE = """prefix : <http://example.org/>
import shapes "shapes.ttl"
let main (student: StudentShape) = student.takes |> map (fun course -> course.credits) |> sum
"""


def loaded(students: int) -> Path:
    folder = WORK / f"store-{students}"
    shutil.rmtree(folder, ignore_errors=True)
    options: list[str | Path] = ["--store", folder, "--shapes", SHAPES, "--data", graph(students)]
    process([LSHC, "store", "load", *options])
    # The SDK's schema has a digest of its own, so its first opening validates all.
    process([example("commits"), "guarded", "triples", folder, str(students), "1000000"])
    return folder


def store() -> None:
    packages = ["-p", "lshc", "-p", "lshc-database-tests", "--bins", "--examples"]
    process(["cargo", "build", "--release", "--features", "rocksdb", *packages], ROOT)
    large, small = loaded(STUDENTS), loaded(STUDENTS // 10)
    numbers = itertools.count(step=10_000)

    shutil.copy(SHAPES, WORK)
    (WORK / "selective.lsh").write_text(SELECTIVE)
    process([LSHC, "build", "selective.lsh"])
    program: list[str | Path] = [WORK / "selective", "--student", ":student7"]
    compare(
        "One student's credits from a store / from the file",
        lambda: process([*program, "--store", large]),
        lambda: process([*program, "--data", graph(STUDENTS)]),
    )

    def commit(kind: str, form: str, folder: Path, students: int = STUDENTS) -> Sample:
        # A fresh copy, so that no turn inherits the last one's unfinished compaction.
        copy = WORK / "store-copy"
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(folder, copy)
        os.sync()
        arguments = [kind, form, str(copy), str(students), str(next(numbers))]
        return Sample(float(process([example("commits"), *arguments]).output), 0, "")

    compare(
        "A commit of ten triples on 1.15 M / the same on a plain store",
        lambda: commit("guarded", "triples", large),
        lambda: commit("plain", "triples", large),
        rounds=15,
    )
    compare(
        "The same as SPARQL Update",
        lambda: commit("guarded", "sparql", large),
        lambda: commit("plain", "sparql", large),
        rounds=15,
    )
    compare(
        "That commit on 1.15 M triples / on a tenth of them",
        lambda: commit("guarded", "triples", large),
        lambda: commit("guarded", "triples", small, STUDENTS // 10),
        rounds=15,
    )
