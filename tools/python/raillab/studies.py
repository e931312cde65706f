"""Runs studies, and reads their results. docs/research/studies.md has the options and the tables."""

import json
import os
import shlex
import sqlite3
import sys
from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .documents import Document
from .errors import LabError
from .process import FilePath, Settings, options_of, run_program

TABLES = ("runs", "trains", "waits", "answer_times")


class Study:
    """The results in a study's folder."""

    def __init__(self, folder: FilePath) -> None:
        self.folder = Path(folder).absolute()
        if not (self.folder / "study.sqlite").is_file():
            raise LabError(f"{folder} holds no study")

    @cached_property
    def results(self) -> list[Document]:
        """The comparison: a row for each scenario and dispatcher, as `raillab study --json` prints them."""
        with TemporaryDirectory() as scratch:
            done = run_program(["report", str(self.folder), "--json", f"--out={scratch}/report.html"])
        return list(json.loads(done.stdout)["results"])

    def rows(self, table: str = "runs") -> list[Document]:
        """Of `runs`, `trains`, `waits` or `answer_times`, each with its scenario, delays, dispatcher and advice."""
        if table not in TABLES:
            raise ValueError(f"{table!r} is none of {', '.join(TABLES)}")
        query = ("SELECT * FROM runs ORDER BY job" if table == "runs" else
                 f"SELECT scenario, delays, dispatcher, advice, own.* FROM {table} AS own JOIN runs USING (job) "
                 "ORDER BY job, own.rowid")
        try:
            with closing(sqlite3.connect(self.folder / "study.sqlite")) as database:
                database.row_factory = sqlite3.Row
                return [dict(row) for row in database.execute(query)]
        except sqlite3.Error as error:
            raise LabError(f"{self.folder}: the study cannot be read: {error}") from None

    def frame(self, table: str = "runs") -> Any:
        """The same as a pandas DataFrame. `results` is a table too."""
        try:
            import pandas
        except ImportError:
            raise LabError("pandas is not installed; rows() needs nothing") from None
        return pandas.DataFrame(self.results if table == "results" else self.rows(table))


def _command(program: FilePath | Sequence[str]) -> str:
    if isinstance(program, (str, os.PathLike)):
        text = os.fspath(program)
        is_script = text.endswith(".py") and os.path.isfile(text)
        program = [sys.executable, text, "{address}"] if is_script else shlex.split(text)
    return " ".join('"' + word.replace('"', '"""') + '"' if {" ", '"'} & set(word) else word for word in program)


def study(scenarios: FilePath | Sequence[FilePath], dispatchers: Sequence[str], out: FilePath, *,
          commands: Mapping[str, FilePath | Sequence[str]] | None = None, cases: Sequence[str] | None = None,
          draws: int | None = None, seed: int | None = None, disruptions: Sequence[str] | None = None,
          advice: Sequence[str] | None = None, settings: Settings | None = None, jobs: int | None = None,
          options: Sequence[str] = ()) -> Study:
    """Runs `raillab study`, or goes on with it. What it says of reused and failed runs goes to standard error.

    `commands` gives each dispatcher of your own a Python script, which calls `Lab.join()`, or any command.
    """
    def listed(names: Sequence[str] | None) -> str | None:
        return names if names is None or isinstance(names, str) else ",".join(map(str, names))

    done = run_program([
        "study", *map(str, [scenarios] if isinstance(scenarios, (str, os.PathLike)) else scenarios), *options,
        *(f"--command={name}={_command(program)}" for name, program in (commands or {}).items()),
        *options_of(settings, dispatchers=listed(dispatchers), cases=listed(cases), draws=draws, seed=seed,
                    disruptions=listed(disruptions), advice=listed(advice), jobs=jobs, out=out)], statuses=(0, 1))
    if not done.stdout:
        raise LabError(done.stderr.strip())
    print(done.stderr, end="", file=sys.stderr)
    return Study(out)
