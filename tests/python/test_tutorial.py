"""The package as a user gets it, against an installed RailLab, outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from support import EXAMPLES, PROGRAM, ROOT, Case

WHEELS = ["--no-index", "--find-links", "/usr/share/python-wheels"]


class Tutorial(Case):
    def setUp(self):
        super().setUp()
        self.environment = {key: value for key, value in os.environ.items() if key not in ("RAILLAB", "PYTHONPATH")}
        self.environment["PATH"] = f"{self.folder}/venv/bin:{self.folder}/usr/bin:{os.environ['PATH']}"
        self.call("cmake", "--install", Path(PROGRAM).parent, "--prefix", "usr")
        self.source = self.folder / "clone/tools/python"
        shutil.copytree(ROOT / "tools/python", self.source, ignore=shutil.ignore_patterns("build", "*.egg-info"))

    def call(self, *words):
        done = subprocess.run(words, cwd=self.folder, env=self.environment, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def delays(self, example, *arguments):
        output = self.call("python", f"usr/share/raillab/python/examples/{example}.py", *arguments)
        return [int(each) for each in re.findall(r"(\d+) s$", output, re.MULTILINE)]

    def test_from_a_wheel_and_with_nothing_else_the_pages_code_runs(self):
        self.call(sys.executable, "-m", "venv", "venv")
        self.call("pip", "wheel", *WHEELS, self.source)
        self.call("pip", "install", "--no-index", *self.folder.glob("raillab-*.whl"))
        shutil.rmtree(self.folder / "clone")
        shutil.copy(EXAMPLES / "priority.py", self.folder)
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/research/python.md").read_text(), re.DOTALL)
        runnable = [block for block in blocks if "gymnasium" not in block]
        self.assertGreater(len(runnable), 3)
        self.assertIn("Weighted final delay", self.call("python", self.write("page.py", "\n".join(runnable))))
        self.assertTrue(next(self.folder.glob("venv/lib/*/site-packages/raillab/py.typed")))

    def test_from_a_git_url_the_rollouts_and_the_policy_cut_the_delay(self):
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "venv")  # For NumPy.
        for words in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "All"]):
            self.call("git", "-C", "clone", *words)
        self.call("pip", "install", *WHEELS, f"git+file://{self.folder}/clone#subdirectory=tools/python")
        for example, *arguments in (["rollout", "elva/concept-3", "case-03"], ["learning", "elva/concept-3", "4"]):
            alone, dispatched = self.delays(example, *arguments)
            self.assertLess(dispatched, alone, example)

    def test_the_priority_rule_has_at_most_sixty_lines(self):
        self.assertLessEqual(len((EXAMPLES / "priority.py").read_text().splitlines()), 60)
