#!/usr/bin/env python3
"""Print a synthetic university graph as N-Triples, about 11.5 triples a student.

usage: generate.py STUDENTS [FAULTS]

The graph conforms to shapes.ttl, except that the first FAULTS students lack
their name, which gives one validation result each. Output is deterministic.
"""

import random
import sys

EX = "http://example.org/"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
INTEGER = "<http://www.w3.org/2001/XMLSchema#integer>"


def main(students: int, faults: int = 0) -> None:
    rng = random.Random(1)
    universities, courses = max(1, students // 1000), max(3, students // 20)

    def emit(subject: str, name: str, value: str) -> None:
        predicate = TYPE if name == "a" else f"<{EX}{name}>"
        sys.stdout.write(f"<{EX}{subject}> {predicate} {value} .\n")

    for i in range(universities):
        emit(f"university{i}", "a", f"<{EX}University>")
        emit(f"university{i}", "name", f'"University {i}"')
    for i in range(courses):
        emit(f"course{i}", "a", f"<{EX}Course>")
        emit(f"course{i}", "title", f'"Course {i}"@en')
        emit(f"course{i}", "title", f'"Kurs {i}"@de')
        emit(f"course{i}", "credits", f'"{rng.randint(1, 12)}"^^{INTEGER}')
    for i in range(students):
        student = f"student{i}"
        emit(student, "a", f"<{EX}Student>")
        emit(student, "a", f"<{EX}Person>")
        if i >= faults:
            emit(student, "name", f'"Student number {i}"')
        if rng.random() < 0.7:
            emit(student, "email", f'"s{i}@example.org"')
        if rng.random() < 0.6:
            emit(student, "age", f'"{rng.randint(17, 60)}"^^{INTEGER}')
        emit(student, "studiesAt", f"<{EX}university{i % universities}>")
        emit(student, "level", f"<{EX}{rng.choice(['Bachelor', 'Master', 'Doctorate'])}>")
        for course in rng.sample(range(courses), 3):
            emit(student, "takes", f"<{EX}course{course}>")
        for friend in rng.sample(range(students), min(2, students)):
            emit(student, "knows", f"<{EX}student{friend}>")


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 3:
        sys.exit(__doc__)
    main(*map(int, sys.argv[1:]))
