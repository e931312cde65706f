"""A moment as a problem in the format of the benchmark DISPLIB."""

import json
import tempfile
from pathlib import Path
from typing import NamedTuple

from .documents import Document
from .measures import Signal
from .process import run_program


class Operation(NamedTuple):
    """One that claims a route."""

    train: str
    start: Signal
    end: Signal


class Problem:
    def __init__(self, document: Document) -> None:
        self.displib: Document = document["displib"]
        self.time_s: float = document["time_s"]
        """From which the problem's times count."""
        self.vehicles: list[str] = [train["vehicle"] for train in document["trains"]]
        """By the index of the problem's train."""
        self.operations = {
            (index, step["operation"]): Operation(step["train"], Signal(*step["start"]), Signal(*step["end"]))
            for index, train in enumerate(document["trains"]) for step in train["operations"]}
        """By the indices of the train and the operation."""

    def solve(self, method: str = "auto", effort: int = 100) -> Document:
        """With RailLab's own solver. A unit of effort takes about a millisecond."""
        with tempfile.TemporaryDirectory() as folder:
            problem, solution = Path(folder, "problem.json"), Path(folder, "solution.json")
            problem.write_text(json.dumps(self.displib), encoding="utf-8")
            run_program(["solve", str(problem), f"--method={method}", f"--effort={effort}", f"--out={solution}"])
            found: Document = json.loads(solution.read_text(encoding="utf-8"))
            return found
