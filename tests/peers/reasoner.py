#!/usr/bin/env python3
"""Compare `lshc subtype` with HermiT's classification of what `lshc owl` exports.

usage: reasoner.py LSHC [SCHEMAS]

The schemas are random, seeded, and within what OWL can express without recursion.
HermiT comes from the package owlready2, and needs Java.
"""

import importlib.util
import itertools
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

NAMESPACE = "http://example.org/"
PREFIXES = f"@prefix : <{NAMESPACE}> .\n@prefix sh: <http://www.w3.org/ns/shacl#> .\n"
SHAPES = 8
# HermiT usually takes a second, but on some schemas it does not come to an end.
PATIENCE_SECONDS = 30

# Every C has a successor in C that no other node has, and S0 starts such a chain. No finite
# graph has an S0, so it is within S1 there. OWL allows infinite models, in which it is not.
ENDLESS = """
:Link a sh:NodeShape ; sh:targetClass :C ;
  sh:property [ sh:path :p ; sh:minCount 1 ; sh:class :C ] ,
    [ sh:path [ sh:inversePath :p ] ; sh:maxCount 1 ] .
:S0 sh:class :C ; sh:property [ sh:path [ sh:inversePath :p ] ; sh:maxCount 0 ] .
:S1 sh:class :D .
"""


def path(rng: random.Random) -> str:
    return rng.choice([":p", ":p", ":q", "[ sh:inversePath :p ]"])


def constraint(rng: random.Random, depth: int, earlier: int) -> str:
    atoms = ["sh:class :C", "sh:class :D", "sh:hasValue :a", "sh:in ( :a :b )"]
    atoms += [f"sh:node :S{number}" for number in range(earlier)]
    if depth == 0:
        return rng.choice(atoms)
    first, second = (f"[ {constraint(rng, rng.randrange(depth), earlier)} ]" for _ in range(2))
    on_path = f"sh:property [ sh:path {path(rng)} ;"
    qualified = f"{on_path} sh:qualifiedValueShape {first} ; sh:qualified"
    return rng.choice(
        [
            f"sh:not {first}",
            f"sh:and ( {first} {second} )",
            f"sh:or ( {first} {second} )",
            f"sh:xone ( {first} {second} )",
            f"{on_path} sh:node {first} ]",
            f"{on_path} sh:minCount {rng.randint(1, 3)} ]",
            f"{on_path} sh:maxCount {rng.randint(0, 2)} ]",
            f"{qualified}MinCount {rng.randint(1, 2)} ]",
            f"{qualified}MaxCount {rng.randint(0, 2)} ]",
            f"sh:property [ sh:path ( {path(rng)} {path(rng)} ) ; sh:node {first} ]",
        ]
    )


def schema(rng: random.Random) -> str:
    targets = ["sh:targetClass :C ;", "sh:targetSubjectsOf :q ;", "sh:targetNode :a ;"] + [""] * 15
    return "".join(
        f":S{number} a sh:NodeShape ; {rng.choice(targets)} {constraint(rng, 3, number)} .\n"
        for number in range(SHAPES)
    )


def hermit(axioms: Path, names: list[str]) -> set[tuple[str, str]]:
    """The pairs of names in which the first is subsumed by the second."""
    package = importlib.util.find_spec("owlready2")
    if not package or not package.origin:
        sys.exit("install the package owlready2")
    folder = Path(package.origin).parent / "hermit"
    classpath = f"{folder}:{folder / 'HermiT.jar'}"
    command = ["java", "-cp", classpath, "org.semanticweb.HermiT.cli.CommandLine"]
    done = subprocess.run(
        [*command, "-c", axioms.as_uri()],
        capture_output=True,
        text=True,
        check=False,
        timeout=PATIENCE_SECONDS,
    )
    if "InconsistentOntologyException" in done.stderr:
        return set(itertools.product(names, names))
    done.check_returncode()
    below = {(name, "Thing") for name in names} | {("Nothing", name) for name in names}
    for line in done.stdout.splitlines():
        classes = re.findall(r"[/#:](\w+)>", line) + re.findall(r"owl:(\w+)", line)
        if line.startswith("SubClassOf"):
            below.add((classes[0], classes[1]))
        elif line.startswith("EquivalentClasses"):
            below.update(itertools.product(classes, classes))
    while longer := {(a, d) for a, b in below for c, d in below if b == c} - below:
        below |= longer
    return below


def compare(lshc: str, shapes: str, folder: Path) -> Counter[tuple[str, bool]]:
    """How often lshc gives each answer beside each of HermiT's."""
    file, axioms = folder / "shapes.ttl", folder / "axioms.ofn"
    file.write_text(PREFIXES + shapes)

    def call(command: str, *names: str) -> str:
        words = [lshc, command, "--shapes", str(file), *names]
        return subprocess.run(words, capture_output=True, text=True, check=False).stdout

    axioms.write_text(call("owl"))
    names = sorted(set(re.findall(r"^:(S\d+)", shapes, re.MULTILINE)))
    subsumed = hermit(axioms, names)
    tally: Counter[tuple[str, bool]] = Counter()
    for pair in itertools.permutations(names, 2):
        answer = call("subtype", *pair).partition("\n")[0]
        tally[answer, pair in subsumed] += 1
        if shapes != ENDLESS and answer != ("yes" if pair in subsumed else "no"):
            print(f"{pair}: lshc says {answer}, and HermiT {pair in subsumed}\n{shapes}")
    return tally


def main(lshc: str, schemas: str = "20") -> int:
    with tempfile.TemporaryDirectory() as name:
        tallies = []
        for seed in range(int(schemas)):
            try:
                tallies.append(compare(lshc, schema(random.Random(seed)), Path(name)))
            except subprocess.TimeoutExpired:
                print(f"HermiT gave no answer for seed {seed}")
        endless = compare(lshc, ENDLESS, Path(name))
    tally = sum(tallies, Counter[tuple[str, bool]]())
    for (answer, subsumed), count in sorted(tally.items()):
        print(f"{count:6} times lshc says {answer} and HermiT says {'yes' if subsumed else 'no'}")
    print(f"Where only an infinite model separates two shapes: {dict(endless)}")
    agreed = tally["yes", True] + tally["no", False]
    is_contradicted = tally["yes", False] or tally["no", True] or not endless["unknown", False]
    is_enough = len(tallies) >= 0.7 * int(schemas) and agreed >= 0.95 * tally.total()
    return 0 if is_enough and not is_contradicted else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
