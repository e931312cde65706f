import csv
import json
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import raillab

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "tools/python/examples"
JUNCTION = ROOT / "tests/cases/junction-lab"
PROGRAM = os.environ["RAILLAB"]


def command(*arguments):
    return subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True, check=False, timeout=500)


def summary_of(*arguments):
    return json.loads(command("run", "--json", *arguments).stdout)


def rows(path):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def processes_naming(word):
    found = []
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            if os.fsencode(word) in (entry / "cmdline").read_bytes() and is_running(entry.name):
                found.append(int(entry.name))
        except OSError:
            pass
    return found


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def lab(self, *arguments, **options):
        return self.enterContext(raillab.Lab(*arguments, **options))

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def start(self, *arguments, until="Listening on"):
        """A command in the background, and the line of its standard error that has these words."""
        process = self.enterContext(subprocess.Popen([PROGRAM, *map(str, arguments)], stdout=subprocess.PIPE,
                                                     stderr=subprocess.PIPE, text=True))
        self.addCleanup(process.terminate)
        return process, next(line for line in process.stderr if until in line)

    def listening(self, *arguments):
        process, line = self.start(*arguments, "--listen", "127.0.0.1:0")
        return process, line.split()[2]

    def eventually(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)
