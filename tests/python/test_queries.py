"""The queries on the link, without the package."""

import json
import random
import socket

from support import Case, command


class Queries(Case):
    def connect(self, *options):
        _, address = self.listening("run", "example", *options)
        host, port = address.split(":")
        self.wire = self.enterContext(self.enterContext(socket.create_connection((host, int(port)))).makefile("rwb"))

    def ask(self, *lines):
        self.wire.write(b"".join((each if isinstance(each, bytes) else each.encode()) + b"\n" for each in lines))
        self.wire.flush()
        answer = next(line for line in self.wire if line.startswith(b"1|answer|"))
        self.assertEqual(answer.count(b"|"), 2)
        return json.loads(answer.split(b"|")[2])

    def test_each_has_a_version_in_lockstep_and_on_a_running_clock(self):
        for options in (["--lockstep"], ["--speed", "1"]):
            self.connect(*options)
            for name in ("lab", "network", "timetable", "state", "forecast", "options", "score", "problem", "settle"):
                answer = self.ask(f"0|query|{name}")
                self.assertEqual((answer["version"], answer.get("error")), (1, None), name)

    def test_a_bad_one_gets_its_cause_and_the_lab_goes_on(self):
        self.connect("--lockstep")
        for lines, cause in (
                (["0|query|stat"], 'did you mean "state"'),
                (["0|query"], 'unknown query ""'),
                (["0|query|forecast|[1]"], "not a JSON object"),
                (['0|query|forecast|{"horizon": 1}'], 'did you mean "horizon_s"'),
                (['0|query|forecast|{"horizon_s": -1}'], "horizon_s must be a number"),
                (['0|query|score|{"measures": ["0|hello|x"]}'], "no measure"),
                (['0|query|options|{"train": "a|b"}'], 'unknown train "a|b"'),
                (['0|query|solution|{"displib": {}}'], "no problem has been asked for"),
                (['0|query|branch|{"future": "bright"}'], "future must be one of"),
                (["0|query|state|" + " " * 2000 + "{}"], "a line may have 1024 bytes"),
                (['0|queryPart|{"a":'] + ["0|queryPart|" + "[" * 1000] * 200 + ["0|query|state|"], "nested too deeply"),
                ([b"0|query|\xff"], "unknown query")):
            self.assertIn(cause, self.ask(*lines)["error"])
        self.assertIn("runs", self.ask('0|queryPart|{"horiz', '0|query|forecast|on_s": 60}'))

    def test_senseless_measures_and_solutions_can_be_asked_about(self):
        self.connect("--lockstep")
        runs = self.ask("0|query|timetable")["runs"]
        draw = random.Random(1)
        for _ in range(12):
            run, other = draw.choice(runs), draw.choice(runs)
            train, station = run["train"], draw.choice(other["calls"])["station"]
            signals = ["|".join(draw.choice(each["signals"])) for each in (run, other)]
            measures = [f"0|timeChange|{train}|{station}|{draw.randrange(24)}:00|{draw.randrange(24)}:00",
                        f"0|routeChange|{train}|{station}|{draw.randrange(4)}", f"0|endRunAt|{train}|{station}",
                        f"0|orderChange|{train}|{signals[0]}|{other['train']}|{signals[1]}", f"0|cancelRun|{train}",
                        f"0|assignVehicle|{train}|{other['vehicle']}", f"0|startRunAt|{train}|{station}"]
            arguments = json.dumps({"measures": draw.sample(measures, 3)})
            self.assertGreaterEqual(self.ask(f"0|query|score|{arguments}")["weighted_final_delay_s"], 0)
            self.assertIn("conflicts", self.ask(f"0|query|forecast|{arguments}"))
            self.ask("0|query|problem")
            events = [{"time": draw.randrange(99), "train": draw.randrange(3), "operation": draw.randrange(99)}]
            solution = json.dumps({"displib": {"objective_value": 0, "events": events}})
            self.assertIn("error", self.ask(f"0|query|solution|{solution}"))
            self.ask("0|dispatchingDone", "0|query|state")

    def test_a_branch_answers_on_its_own_port(self):
        self.connect("--lockstep")
        now = self.ask("0|query|state")["time_s"]
        parent, port = self.wire, self.ask("0|query|branch")["port"]
        self.wire = self.enterContext(self.enterContext(socket.create_connection(("127.0.0.1", port))).makefile("rwb"))
        self.assertEqual(self.ask("0|dispatchingDone", "0|query|state")["time_s"], now + 60)
        self.wire = parent
        self.assertEqual(self.ask("0|query|state")["time_s"], now)

    def test_an_exported_problem_has_names_and_its_solution_gives_measures(self):
        command("run", "elva/concept-1", "--delays", "case-04", "--out", self.folder / "run")
        moment = ["forecast", "elva/concept-1", "--messages", self.folder / "run/messages.log", "--at", "06:40"]
        problem, names, solution = (self.folder / f"{name}.json" for name in ("problem", "names", "solution"))
        self.assertEqual(command(*moment, "--problem", problem, "--names", names).returncode, 0)
        trains, named = json.loads(problem.read_text())["trains"], json.loads(names.read_text())["trains"]
        self.assertEqual(len(named), len(trains))
        for operations, train in zip(trains, named):
            self.assertTrue(all(each["operation"] < len(operations) for each in train["operations"]))
        self.assertIn(["NE", "A"], [each["start"] for train in named for each in train["operations"]])
        command("solve", problem, "--effort", "20", "--out", solution)
        done = command(*moment, "--solution", solution)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertTrue(all(line.startswith("0|") for line in done.stdout.splitlines()))
        solution.write_text('{"objective_value": 0, "events": []}')
        self.assertIn("solution.json: error", command(*moment, "--solution", solution).stderr)
