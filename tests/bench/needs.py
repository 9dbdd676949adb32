"""The gate on what a program needs, and the cost of finding that out."""

import time

import compiler
from measure import BENCH, LSHC, WORK, Command, Sample, compare, corpus, process
from programs import STUDENTS, built, graph

BRICK = """
prefix brick: <https://brickschema.org/schema/Brick#>
let unitOf (point: brick:Point) = default "" (first (map str point?.brick:hasUnit))
let main =
  query { SELECT ?room ?point WHERE { ?room a brick:Room ; brick:hasPoint ?point . ?point a brick:Point } }
  |> map (fun row -> { room = row.room, unit = unitOf row.point, area = row.room?.brick:area })
"""


def needed() -> None:
    gate("A built program", [built()])
    gate("`lshc eval`", [LSHC, "eval", BENCH / "workload.lsh"])

    shapes = corpus("schema-org/shapes.ttl")
    lines = compiler.program(shapes.read_text())
    names = [line.split()[2] for line in lines.splitlines() if line.startswith("pub let")]
    main = " + ".join(f"length {name}" for name in names)
    prefixes = "prefix ex: <http://example.org/>\nprefix schema: <http://schema.org/>\n"
    finding("schema.org", f'{prefixes}import shapes "{shapes}"\n{lines}\nlet main = {main}\n')

    brick = corpus("../field/brick/model/Brick.ttl.gz")
    finding("Brick", f'import shapes "{brick}"\nimport ontology "{brick}"\n{BRICK}')


def gate(title: str, program: Command) -> None:
    command = [*program, "--data", graph(STUDENTS)]
    compare(
        f"{title} with `--validate needed` / with the full gate",
        lambda: process([*command, "--validate=needed"]),
        lambda: process(command),
        rounds=9,
    )


def finding(name: str, source: str) -> None:
    """`lshc needs` is `lshc check` and the search, and a build has both."""
    program = WORK / "needy.lsh"
    program.write_text(source)

    def search() -> Sample:
        seconds = [process([LSHC, command, program]).seconds for command in ("needs", "check")]
        return Sample(max(seconds[0] - seconds[1], 0), 0, "")

    def rest_of_build() -> Sample:
        program.write_text(f"{source}pub let edit = {time.time_ns()}\n")
        return Sample(process([LSHC, "build", program]).seconds - search().seconds, 0, "")

    compare(
        f"Finding what a program on {name} needs / the rest of `lshc build` after an edit",
        search,
        rest_of_build,
        rounds=3,
        agree=False,
    )
