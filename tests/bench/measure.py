"""Runs contestants in turns, and prints the ratio of their medians."""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent
ROOT = BENCH.parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
WORK = TARGET / "bench"
LSHC = TARGET / "release" / "lshc"

Command = Sequence[str | Path]


@dataclass
class Sample:
    seconds: float
    megabytes: float
    output: str


def process(
    command: Command,
    folder: Path = WORK,
    statuses: Sequence[int] = (0,),
    digest: Callable[[Iterable[str]], str] = "".join,
) -> Sample:
    """The time, peak memory and output of a whole process."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        child = subprocess.Popen(command, cwd=folder, stdout=output, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode not in statuses:
            sys.exit(f"{command} failed:\n{errors.read()}")
        # A child starts with our own peak, so a smaller one cannot be seen.
        is_own = usage.ru_maxrss > resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return Sample(seconds, usage.ru_maxrss / 1024 if is_own else 0, digest(output))


def example(name: str) -> Path:
    return TARGET / "release" / "examples" / name


def corpus(name: str) -> Path:
    if "LSHC_CORPUS" not in os.environ:
        sys.exit("this benchmark needs LSHC_CORPUS")
    return (ROOT / os.environ["LSHC_CORPUS"] / name).resolve()


def compare(
    title: str,
    ours: Callable[[], Sample],
    theirs: Callable[[], Sample],
    rounds: int = 5,
    agree: bool = True,
) -> None:
    pairs = [(ours(), theirs()) for _ in range(rounds)]
    if agree and any(first.output.strip() != second.output.strip() for first, second in pairs):
        sys.exit(f"{title}: the answers differ: {pairs[0]}")
    seconds, megabytes = (
        [statistics.median(getattr(pair[side], name) for pair in pairs) for side in (0, 1)]
        for name in ("seconds", "megabytes")
    )
    shown = [f"{it * 1000:.1f} ms" if it >= 0.001 else f"{it * 1e6:.0f} µs" for it in seconds]
    times = f"{shown[0]} / {shown[1]} = {seconds[0] / seconds[1]:.3g}"
    sizes = ""
    if all(megabytes):
        sizes = f"{megabytes[0]:.0f} MB / {megabytes[1]:.0f} MB = {megabytes[0] / megabytes[1]:.3g}"
    print(f"| {title} | {times} | {sizes} |", flush=True)
