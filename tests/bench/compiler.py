"""How long lshc itself takes on a large shapes graph."""

import re

from measure import LSHC, WORK, compare, corpus, example, process

CLASSES = 25


def program(shapes: str) -> str:
    """200 lines that query classes, follow their properties and pass nodes on as named shapes."""
    lines: list[str] = []
    for shape, target, body in re.findall(
        r"^:(\w+) a sh:NodeShape;\s+sh:targetClass (\S+);(.*?)\.$", shapes, re.MULTILINE | re.DOTALL
    ):
        links = re.findall(r"sh:path (\S+);\s+sh:node :(\w+);", body)
        links = [link for link in links if f"\n:{link[1]} a sh:NodeShape" in shapes]
        if len(links) >= 3 and "sh:or" not in body and len(lines) < 8 * CLASSES:
            (first, wanted), (second, _), (third, _) = links[:3]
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
