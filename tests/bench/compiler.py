"""How long lshc itself takes on a large shapes graph."""

import re
import shutil

from measure import BENCH, LSHC, WORK, Sample, compare, corpus, example, process

CLASSES = 25


def program(shapes: str) -> str:
    """200 lines that query classes, follow their properties and pass nodes on as named shapes."""
    lines: list[str] = []
    for shape, target, body in re.findall(
        r"^:(\w+) a sh:NodeShape;\s+sh:targetClass (\S+);(.*?)\.$", shapes, re.MULTILINE | re.DOTALL
    ):
        links = re.findall(r"sh:path (\S+);\s+sh:node :(\w+);", body)
        links = [link for link in links if f"\n:{link[1]} a sh:NodeShape" in shapes]
        if len(links) >= 2 and "sh:or" not in body and len(lines) < 8 * CLASSES:
            (first, wanted), (second, _), (third, _) = (links * 2)[:3]
            lines += [
                f"let show{shape} (value: ex:{wanted}) : string = str value",
                f"let summarize{shape} (node: ex:{shape}) = {{",
                f"  first = map show{shape} node?.{first},",
                f"  second = node?.{second} |> map (fun value -> value?.schema:name),",
                "}",
                f"pub let all{shape} = query {{ SELECT ?x ?y WHERE {{ ?x a {target} ; {third} ?y }} }}",
                f"  |> filter (fun row -> length row.x.{third} > 0)",
                f"  |> map (fun row -> {{ summary = summarize{shape} row.x, names = row.y?.schema:name }})",
            ]
    assert len(lines) == 8 * CLASSES
    return "\n".join(lines)


def check() -> None:
    shapes = corpus("schema-org/shapes.ttl")
    prefixes = "prefix ex: <http://example.org/>\nprefix schema: <http://schema.org/>\n"
    (WORK / "schema.lsh").write_text(
        f'{prefixes}import shapes "{shapes}"\n{program(shapes.read_text())}'
    )
    compare(
        "`lshc check` of 200 lines against schema.org's shapes / parsing those shapes",
        lambda: process([LSHC, "check", "schema.lsh"]),
        lambda: process([example("parse"), shapes]),
        rounds=21,
        agree=False,
    )


def sdk() -> None:
    crate = WORK / "schema-org"
    generate = [
        str(LSHC),
        "sdk",
        "--name=schema-org",
        f"--shapes={corpus('schema-org/shapes.ttl')}",
    ]

    def check_sdk() -> Sample:
        shutil.rmtree(crate / "target" / "debug" / "incremental", ignore_errors=True)
        (crate / "src" / "lib.rs").touch()
        return process(["cargo", "check", "--target-dir=target"], crate)

    def check_runtime() -> Sample:
        shutil.rmtree(crate / "target", ignore_errors=True)
        return process(["cargo", "check", "--target-dir=target", "-p", "schema-org-runtime"], crate)

    process(generate)
    process(["cargo", "fetch"], crate)
    cold = check_runtime()
    warm = check_sdk()
    title = "Generating the schema.org SDK / `cargo check` of it"
    compare(title, lambda: process(generate), lambda: warm, rounds=3, agree=False)
    title = "That check / a cold check of the runtime with its dependencies"
    compare(title, lambda: warm, lambda: cold, rounds=1, agree=False)
    print(f"| Bytes of SDK for 1,000 shapes / for 100 | {sdk_size(1000) / sdk_size(100):.3g} | |")


def sdk_size(count: int) -> int:
    """Each shape has a text, a number and a link to the next."""
    shapes = "".join(
        f":S{number} sh:targetClass :C{number} ; sh:property"
        " [ sh:path :name ; sh:datatype xsd:string ; sh:minCount 1 ; sh:maxCount 1 ],"
        f" [ sh:path :size{number} ; sh:datatype xsd:int ],"
        f" [ sh:path :next ; sh:class :C{(number + 1) % count} ] .\n"
        for number in range(count)
    )
    prefixes = (BENCH / "shapes.ttl").read_text().partition("\n\n")[0].replace("ex:", ":")
    (WORK / "many.ttl").write_text(f"{prefixes}\n{shapes}")
    process([LSHC, "sdk", "--name=many", "--shapes=many.ttl"])
    return sum(file.stat().st_size for file in (WORK / "many" / "src").iterdir())
