import gc
import os
import shutil
import signal
import socket
import subprocess
import sys
from xml.dom import minidom

import numpy

import raillab
from support import EXAMPLES, JUNCTION, ROOT, Case, command, processes_naming, rows, summary_of

CASE = {"scenario": "elva/concept-1", "delays": "case-04"}
UNCERTAIN = {"uncertainty.level": 2}


def known(lab):
    """All that the queries say."""
    forecast = lab.forecast(86400)
    return (lab.state.trains, lab.state.late_entries, lab.state.restrictions, forecast.runs, forecast.conflicts,
            lab.timetable.runs, lab.score(), lab.problem().displib)


class Running(Case):
    def test_an_idle_script_gives_the_results_of_run(self):
        for settings in ({}, UNCERTAIN):
            options = [f"--set={key}={value}" for key, value in settings.items()]
            expected = summary_of("elva/concept-1", "--delays", "case-04", "--out", self.folder / "a", *options)
            for out in (None, self.folder / "b"):
                lab = self.lab(**CASE, settings=settings, out=out)
                while not lab.finished:
                    lab.forecast()
                    lab.step()
                self.assertEqual(lab.summary, expected)
            self.assertEqual(rows(self.folder / "a/calls.csv"), rows(self.folder / "b/calls.csv"))
            shutil.rmtree(self.folder / "a")
            shutil.rmtree(self.folder / "b")

    def test_a_measure_is_carried_out_and_a_refusal_is_a_result(self):
        lab = self.lab("elva/concept-1")
        lab.run("06:20")
        good = raillab.TimeChange("RB 1/2", "NZB", departure_s="06:32")
        bad = raillab.RouteChange("RE 1/2", "NE", "99")
        refusal, = lab.step([good, bad]).refusals
        self.assertEqual(refusal.measures, (bad,))
        self.assertIn("99", refusal.reason)
        self.assertEqual(lab.step().refusals, [])
        lab.run()
        call = next(each for each in lab.times()["RB 1/2"].calls if each.station == "NZB")
        self.assertAlmostEqual(call.departure_s, 6 * 3600 + 32 * 60, delta=5)

    def test_a_supposed_measure_that_would_be_refused_is_named_and_left_out(self):
        lab = self.lab("elva/concept-1")
        for measure in (raillab.TimeChange("nope", "NE", "07:00"), raillab.EndRunAt("RE 1/2", "NZT")):
            score = lab.score([measure])
            self.assertEqual((len(score.refusals), score[:2]), (1, lab.score()[:2]))

    def test_times_go_on_past_midnight(self):
        table = "train,station,arrival,departure\nRB 1/2,NM,,23:58\nRB 1/2,NZB,00:07,00:08\nRB 1/2,NZT,00:20,\n"
        lab = self.lab("elva/concept-1", timetable=self.write("t.csv", table))
        self.assertEqual(lab.run("00:02").time_s, 86400 + 120)
        hold, = lab.options("RB 1/2", ["hold"])
        self.assertAlmostEqual(hold.measures[0].departure_s, 86400 + 8 * 60 + 60, delta=1)

    def test_it_goes_on_after_ctrl_c(self):
        lab = self.lab("metro")
        previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGALRM, previous)
        for attempt in range(1, 11):
            with self.assertRaises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, attempt / 4000)
                while True:
                    lab.forecast()
            before = lab.step().time_s
            self.assertEqual(lab.forecast().time_s, before)

    def test_a_name_cannot_smuggle_in_a_second_line(self):
        with self.assertRaises(ValueError):
            self.lab("example").step([raillab.CancelRun("x\n0|dispatchingDone")])

    def test_the_lab_takes_every_option_that_it_offers(self):
        lab = self.lab("elva/concept-2", delays="case-05")
        kinds = set()
        for time in ("06:50", "07:30"):
            train = list(lab.run(time).trains)[2]
            for option in lab.options() + lab.options(train) + lab.options("RF 2/4"):
                with lab.branch("same") as branch:
                    self.assertEqual(branch.send([option]), [], option)
                kinds.add(option.kind)
        self.assertLessEqual({"order", "hurry", "route", "hold", "turn", "cancel"}, kinds)

    def test_routes_exclude_each_other_over_a_common_circuit(self):
        network = self.lab(JUNCTION).network
        for route in network.routes:
            for other in network.routes:
                self.assertEqual(other.id in route.excludes, route.id in other.excludes)
                if route is not other and set(route.circuits) & set(other.circuits):
                    self.assertIn(other.id, route.excludes)
        self.assertLess(max(len(route.excludes) for route in network.routes), len(network.routes) - 1)

    def test_the_state_agrees_with_the_forecast(self):
        lab = self.lab(**CASE)
        while not lab.finished:
            runs, timetable = lab.forecast().runs, lab.timetable.runs
            for train in (each for each in lab.state.trains.values() if each.last_signal and each.next_station):
                call = runs[train.train].calls[0]
                planned = timetable[train.train].calls[-len(runs[train.train].calls)]
                self.assertEqual(train.next_station, call.station)
                delays = [time - due for time, due in ((call.arrival_s, planned.planned_arrival_s),
                                                       (call.departure_s, planned.planned_departure_s)) if due]
                self.assertLess(min(abs(train.delay_s - each) for each in delays), 1, train)
            lab.run(lab.time_s + 420)

    def test_solutions_sent_back_cut_the_delay(self):
        lab = self.lab("elva/concept-2", delays="case-05")
        while not lab.finished:
            is_early = lab.time_s < raillab.seconds("07:30")
            lab.step(lab.decisions(lab.problem().solve(effort=5)) if is_early else [])
        alone = summary_of("elva/concept-2", "--delays", "case-05")
        self.assertLess(lab.summary["weighted_final_delay_s"], alone["weighted_final_delay_s"])

    def test_the_graph_keeps_a_name_as_text(self):
        timetable = self.write("t.csv", "train,station,arrival,departure\nRB 1/<b>&,NM,,06:00\nRB 1/<b>&,NZB,06:09,\n")
        lab = self.lab("elva/concept-1", timetable=timetable)
        for _ in range(2):
            lines = minidom.parseString(lab._repr_svg_()).getElementsByTagName("polyline")
            self.assertEqual([line.firstChild.firstChild.data for line in lines], ["RB 1/<b>&"] * 2)
            lab.run()


class Secrets(Case):
    def labs(self):
        """In the second lab RE 1/2 is held at NE. Later a line closes, and an ICE comes late."""
        closure = self.write("closure.csv", "kind,station,part,begin,end\nblock,NE,NMH,07:30,08:00\n")
        delays = self.write("delays.csv", "train,entry,NE\nRE 1/2,,20\nICE 1/4,15,\n")
        return self.lab("elva/concept-1", delays="none"), self.lab("elva/concept-1", delays=delays, disruptions=closure)

    def test_no_query_or_branch_reveals_a_delay_before_it_shows(self):
        calm, troubled = self.labs()
        due = next(call for call in calm.timetable.runs["RE 1/2"].calls if call.station == "NE").departure_s
        while calm.time_s < due - 60:
            self.assertEqual(known(calm), known(troubled))
            last = calm.time_s
            calm.step(), troubled.step()
        self.assertGreater(last, due - 120)
        endings = []
        for lab in (calm, troubled):
            with lab.branch(seed=5) as branch:
                branch.run()
                endings.append(branch.times())
        self.assertEqual(*endings)
        calm.run(due + 300), troubled.run(due + 300)
        self.assertGreater(troubled.state.trains["RE 1/2"].delay_s, 240)


class Branches(Case):
    def test_they_never_change_their_parent(self):
        lab = self.lab(**CASE, settings=UNCERTAIN, out=self.folder / "run")
        while not lab.finished:
            with lab.branch() as branch, branch.branch() as twig:
                for each in (branch, twig):
                    each.step([raillab.CancelRun("RB 1/8"), *each.options()])
                twig.run()
            lab.run(lab.time_s + 1800)
        alone = summary_of("elva/concept-1", "--delays=case-04", "--set=uncertainty.level=2", f"--out={self.folder}/a")
        self.assertEqual(lab.summary, alone)
        self.assertEqual(rows(self.folder / "run/calls.csv"), rows(self.folder / "a/calls.csv"))
        self.assertEqual(command("replay", self.folder / "run", "--check").returncode, 0)

    def test_the_future_is_as_asked_for(self):
        lab = self.lab("elva/concept-1", delays="draw", seed=7)

        def ending(*arguments, **options):
            with lab.branch(*arguments, **options) as branch:
                branch.run()
                return branch.summary["starting_delay_s"]

        true = summary_of("elva/concept-1", "--delays=draw", "--seed=7")["starting_delay_s"]
        self.assertEqual(ending("same"), true)
        self.assertEqual(ending(seed=3), ending(seed=3))
        self.assertEqual(len({true, ending(), ending(), ending(seed=7)}), 4)
        self.assertLess(ending("punctual"), ending(seed=3))

    def test_one_outlives_its_parent(self):
        with raillab.Lab("example") as lab:
            branch = self.enterContext(lab.branch("same"))
        branch.run()
        self.assertEqual(branch.summary, summary_of("example"))

    def test_a_reset_gives_the_same_run_or_that_of_a_seed(self):
        lab = self.lab(**CASE, settings=UNCERTAIN)
        for seed, options in ((12, ["--delays=draw", "--seed=12"]), (None, ["--delays=case-04"])):
            lab.step([raillab.CancelRun("RB 1/8")])
            self.assertRaises(raillab.QueryRefused, lab.reset, -1)
            lab.reset(seed and numpy.int64(seed))
            lab.run()
            expected = summary_of("elva/concept-1", "--set=uncertainty.level=2", *options)
            for key in ("runs_completed", "starting_delay_s", "weighted_final_delay_s"):
                self.assertAlmostEqual(lab.summary[key], expected[key], delta=expected[key] / 1000, msg=key)
            lab.reset()

    def test_a_script_takes_over_a_replay(self):
        whole = summary_of("elva/concept-1", "--delays=case-04", "--dispatcher=greedy", "--out", self.folder / "a")
        with raillab.Lab.take_over(self.folder / "a", "07:00", out=self.folder / "b") as lab:
            self.assertEqual(lab.time_s, 7 * 3600)
            self.assertEqual(lab.step([raillab.CancelRun("RB 1/8"), raillab.CancelRun("RB 2/8")]).refusals, [])
            lab.run()
        self.assertEqual(lab.summary["runs_cancelled"], whole["runs_cancelled"] + 2)
        early = [[row for row in rows(self.folder / name / "calls.csv") if "" < row["departure"] < "07:00"]
                 for name in "ab"]
        self.assertEqual(*early)
        self.assertEqual(command("replay", self.folder / "b", "--check").returncode, 0)
        self.assertIn("NE", lab.network.stations)
        with self.assertRaisesRegex(raillab.LabError, "is over before 15:00"):
            raillab.Lab.take_over(self.folder / "a", "15:00")


class Joining(Case):
    def test_the_second_to_join_watches(self):
        _, address = self.listening("run", "example", "--lockstep")
        first, second = (self.enterContext(raillab.Lab.join(address)) for _ in range(2))
        self.assertEqual((first.dispatches, second.dispatches), (True, False))
        self.assertEqual(second.send([raillab.CancelRun("x")])[0].reason, "another client dispatches")

    def test_a_clock_that_runs_on_branches_from_its_folder(self):
        lab = self.lab("elva/concept-1", speed=200, out=self.folder / "run")
        lab.run(lab.time_s + 300)
        with lab.branch("same") as branch:
            self.assertAlmostEqual(branch.time_s, lab.time_s, delta=60)
            branch.run()
        self.assertEqual(branch.summary, summary_of("elva/concept-1"))

    def test_the_priority_rule_runs_against_a_railway_on_a_bus(self):
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        hardware = self.write("hardware.toml", "link_timeout_s = 10\nlateness_ms = 10000\nswitch_timeout_s = 600\n"
                                               f"throw_time_s = 4\nbus = 'z21:127.0.0.1:{port}'\n")
        timetable = self.write("t.csv", "train,station,arrival,departure,track\n"
                                        "RB 1/2,NM,,06:00,4\nRB 1/2,NZB,06:09,,2\n")
        common = ["elva/concept-1", "--timetable", timetable, "--speed", "60", "--hardware", hardware,
                  "--set=driving.speed_tolerance_percent=12", "--set=driving.signal_margin_m=30"]
        self.start("field", *common, until="The virtual lab is on")
        run, address = self.listening("run", *common, "--out", self.folder / "run")
        done = subprocess.run([sys.executable, EXAMPLES / "priority.py", address], capture_output=True, text=True)
        self.assertIn("Weighted final delay", done.stdout, done.stderr)
        self.assertEqual(run.wait(), 0)


class Endings(Case):
    def scenario(self):
        return shutil.copytree(ROOT / "resources/scenarios/example", self.folder / "own")

    def test_bad_input_is_an_exception_with_the_labs_words(self):
        with self.assertRaisesRegex(raillab.LabError, "case-99"):
            raillab.Lab("elva/concept-1", delays="case-99")

    def test_a_dead_lab_is_an_exception(self):
        for out in (None, self.folder / "run"):
            shutil.rmtree(self.folder / "own", ignore_errors=True)
            lab = self.lab(self.scenario(), out=out)
            for process in processes_naming(self.folder / "own"):
                os.kill(process, signal.SIGKILL)
            with self.assertRaises(raillab.LabDied):
                lab.run()

    def test_no_process_is_left_by_closing_forgetting_or_being_killed(self):
        scenario = self.scenario()
        with raillab.Lab(scenario) as lab, lab.branch():
            self.assertEqual(len(processes_naming(scenario)), 3)
        self.assertEqual(processes_naming(scenario), [])
        raillab.Lab(scenario).branch().step()
        gc.collect()
        self.assertEqual(processes_naming(scenario), [])
        subprocess.run([sys.executable, "-c", "import os, raillab, sys; lab = raillab.Lab(sys.argv[1]); "
                        "branch = lab.branch(); os.kill(os.getpid(), 9)", scenario], check=False)
        self.eventually(lambda: not processes_naming(scenario))
