import statistics
import time

import raillab
from support import JUNCTION, Case, command, rows, summary_of


class Uncertainty(Case):
    def calls(self, name, *options, scenario="elva/concept-1"):
        done = command("run", scenario, "--out", self.folder / name, *options)
        self.assertEqual(done.returncode, 0, done.stderr)
        return rows(self.folder / name / "calls.csv")

    def test_it_is_seeded_and_replays(self):
        level = "--set=uncertainty.level=3"
        first = self.calls("a", level, "--seed=4", "--dispatcher=greedy")
        self.assertEqual(first, self.calls("b", level, "--seed=4", "--dispatcher=greedy"))
        self.assertNotEqual(first, self.calls("c", level, "--seed=5", "--dispatcher=greedy"))
        self.assertEqual(command("replay", self.folder / "a", "--check").returncode, 0)

    def test_each_kind_makes_trains_later_and_none_unsafe(self):
        for scenario in ("elva/concept-1", JUNCTION):
            exact = summary_of(scenario)
            for setting in ("running_time_percent=20", "dwell_s=120", "line_delay_percent=30"):
                varied = summary_of(scenario, f"--set=uncertainty.{setting}")
                self.assertGreater(varied["final_delay_s"], exact["final_delay_s"] + 60, setting)
                self.assertEqual((varied["runs_completed"], varied["safety_violations"], varied["emergency_stops"]),
                                 (exact["runs_planned"], 0, 0), setting)

    def test_what_is_wrong_with_messages_moves_no_train(self):
        exact = self.calls("a", "--delays=case-04")
        self.assertEqual(exact, self.calls("b", "--delays=case-04", "--set=uncertainty.entry_error_s=120",
                                           "--set=uncertainty.message_delay_s=20",
                                           "--set=uncertainty.message_loss_percent=20"))
        sent, heard = ([line.split(" ", 1) for line in (self.folder / name / "messages.log").read_text().splitlines()
                        if "reachedSignal" in line] for name in "ab")
        lags = [raillab.seconds(when) - raillab.seconds(line.split("|")[-1]) for when, line in heard]
        lags = [lag for lag in lags if lag < 300]  # The others were lost, and told again.
        # Of some 250 reports 80 % come, with a standard deviation of sqrt(0.16 / 250) = 2.5 %.
        self.assertAlmostEqual(len(lags) / len(sent), 0.8, delta=0.08)
        # An exponential mean of 20 s has a standard error of 20 / sqrt(200) = 1.4 s. Keeping the order adds a little.
        self.assertAlmostEqual(statistics.mean(lags), 21, delta=5)

    def test_entry_forecasts_sharpen(self):
        calls = self.calls("a", "--delays=draw", "--set=draw.scale=3", "--set=uncertainty.entry_error_s=120")
        told = {}
        for line in (self.folder / "a/messages.log").read_text().splitlines():
            if "predictedTimeOfEntry" in line:
                told.setdefault(line.split("|")[2], []).append(raillab.seconds(line.split("|")[3]))
        true = {row["train"]: raillab.seconds(row["arrival"]) for row in reversed(calls) if row["arrival"]}
        first, last = (statistics.median(abs(times[index] - true[train]) for train, times in told.items())
                       for index in (0, -1))
        self.assertLess(last, 20)
        self.assertGreater(first, 2 * last)

    def test_every_dispatcher_copes_with_late_and_lost_messages(self):
        for name in ("greedy", "tabu", "auto", "regulator", "meets"):
            summary = summary_of(JUNCTION, "--delays=draw", f"--dispatcher={name}", "--set=uncertainty.level=4",
                                 "--set=uncertainty.message_loss_percent=30", "--set=dispatch.futures=3")
            self.assertEqual((summary["runs_stranded"], summary["safety_violations"]), (0, 0), name)

    def test_a_report_that_a_change_of_times_has_overtaken_still_counts(self):
        # RE_2 2/2's claim into NE is lost, and it is retimed just before the late report that it has passed the signal.
        # Were that ignored, the regulator would think it outside and put its departure off for ever.
        summary = summary_of("elva/concept-3", "--delays=draw", "--seed=6008", "--dispatcher=regulator",
                             "--set=uncertainty.level=1")
        self.assertEqual(summary["runs_completed"], 32)

    def test_an_answer_takes_effect_after_its_delay(self):
        for out in (None, self.folder / "run"):
            lab = self.lab("elva/concept-1", settings={"uncertainty.answer_delay_s": 90}, out=out)
            asked = lab.time_s
            self.assertEqual(lab.send([raillab.CancelRun("RB 1/8"), raillab.CancelRun("RB 2/8")]), [])
            self.assertFalse(lab.timetable.runs["RB 1/8"].is_cancelled)
            refusal, = lab.step([raillab.TimeChange("nobody", "NE", "07:00")]).refusals
            self.assertIn("nobody", refusal.reason)
            self.assertEqual(lab.time_s, asked + 120)
            self.assertTrue(lab.timetable.runs["RB 1/8"].is_cancelled)
            lab.run()
        line = next(each for each in (out / "messages.log").read_text().splitlines() if "0|cancelRun" in each)
        self.assertEqual(raillab.seconds(line.split()[0]), asked + 90)
        self.assertEqual(command("replay", out, "--check").returncode, 0)

    def test_wall_time_costs_lab_time(self):
        lab = self.lab("elva/concept-1", settings={"uncertainty.thinking_factor": 1000})
        asked = lab.time_s
        time.sleep(0.2)
        self.assertGreaterEqual(lab.step().time_s, asked + 200)

    def test_a_built_in_dispatcher_pays_too(self):
        self.calls("a", "--delays=case-04", "--dispatcher=greedy", "--set=uncertainty.answer_delay_s=25")
        self.assertEqual({row["time"][6:] for row in rows(self.folder / "a/decisions.csv")}, {"25.000"})
        self.assertEqual(command("replay", self.folder / "a", "--check").returncode, 0)
