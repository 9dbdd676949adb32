"""`--skip-invalid`, in whole runs that include loading."""

from pathlib import Path

from measure import LSHC, WORK, Sample, compare, process
from programs import SHAPES, STUDENTS, graph

CHAIN_SHAPES = """
PREFIX : <a:> PREFIX sh: <http://www.w3.org/ns/shacl#>
:Link sh:targetClass :L ; sh:property [ sh:path :next ; sh:minCount 1 ; sh:node :Link ] .
"""


def run(shapes: Path, data: Path, *options: str) -> Sample:
    """A program that does nothing, so that only the gate is timed."""
    program = WORK / "idle.lsh"
    program.write_text(f'import shapes "{shapes}"\nlet main = 0\n')
    return process([LSHC, "eval", program, "--data", data, *options])


def chain(length: int) -> Path:
    """The last link leads nowhere, so each round removes one."""
    file = WORK / f"removals-{length}.nt"
    typed = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <a:L>"
    with file.open("w") as output:
        for it in range(length):
            output.write(f"<a:n{it}> {typed} .\n<a:n{it}> <a:next> <a:n{it + 1}> .\n")
    return file


def skipping() -> None:
    valid, faulty = graph(STUDENTS), graph(STUDENTS, STUDENTS // 100)
    compare(
        "Skipping 1% of the nodes / the full gate on the graph without faults",
        lambda: run(SHAPES, faulty, "--skip-invalid"),
        lambda: run(SHAPES, valid),
    )
    shapes = WORK / "removals.ttl"
    shapes.write_text(CHAIN_SHAPES)
    short, long = chain(100_000), chain(1_000_000)
    compare(
        "A chain of a million removals, each caused by the last / of 100,000",
        lambda: run(shapes, long, "--skip-invalid"),
        lambda: run(shapes, short, "--skip-invalid"),
        rounds=3,
    )
