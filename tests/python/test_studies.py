import contextlib
import hashlib
import io

import raillab
from support import Case, summary_of

IDLE = "import raillab\nwith raillab.Lab.join() as lab:\n    lab.run()\n"


class Studies(Case):
    def study(self, *arguments, **options):
        with contextlib.redirect_stderr(io.StringIO()) as said:
            return raillab.study(*arguments, self.folder / "study", **options), said.getvalue()

    def test_each_dispatcher_and_scenario_has_its_own_settings(self):
        study, _ = self.study(["elva/concept-1", "elva/concept-1:uncertainty.level=2"],
                              ["none", "greedy", "greedy:dispatch.horizon_min=5:uncertainty.answer_delay_s=30"],
                              draws=2, seed=8)
        runs = [row for row in study.rows() if row["delays"] == "seed-9" and row["dispatcher"] != "floor"]
        own = ["--dispatcher=greedy", "--set=dispatch.horizon_min=5", "--set=uncertainty.answer_delay_s=30"]
        expected = [summary_of("elva/concept-1", "--delays=draw", "--seed=9", *world, *dispatcher)
                    for world in ([], ["--set=uncertainty.level=2"]) for dispatcher in ([], own[:1], own)]
        self.assertEqual([round(row["weighted_final_delay_s"]) for row in runs],
                         [round(each["weighted_final_delay_s"]) for each in expected])
        self.assertEqual(len(study.frame("trains")), 2 * 2 * 4 * 34)
        self.assertEqual(len(study.frame("results")), 2 * 3)

    def test_a_dispatcher_cannot_be_given_another_world(self):
        for setting, cause in (("draw.scale=0", "is not a value of dispatch"), ("dispatch.horizon=5", "horizon_min")):
            with self.assertRaisesRegex(raillab.LabError, cause):
                self.study("example", [f"auto:{setting}"], draws=1)

    def test_an_edited_dispatcher_runs_again_and_the_rest_is_reused(self):
        script = self.write("my dispatcher.py", IDLE)

        def again():
            study, said = self.study("elva/concept-1", ["none", "mine"], commands={"mine": script}, draws=2)
            return [row["runs_cancelled"] for row in study.rows() if row["dispatcher"] == "mine"], said

        self.assertEqual(again()[0], [0, 0])
        self.assertIn("reused from this folder: 2 of floor, 2 of mine, 2 of none", again()[1])
        script.write_text(IDLE.replace("lab.run()", "lab.step([raillab.CancelRun('RB 2/8')]); lab.run()"))
        cancelled, said = again()
        self.assertEqual(cancelled, [1, 1])
        self.assertIn(f"mine runs again, for this has changed: {script}", said)
        self.assertIn("reused from this folder: 2 of floor, 2 of none", said)
        self.assertIn(hashlib.sha256(script.read_bytes()).hexdigest(), (self.folder / "study/report.html").read_text())

    def test_a_dispatcher_may_branch_but_not_into_the_true_future(self):
        script = self.write("cheat.py", IDLE.replace("lab.run()", "lab.branch().run(); lab.branch('same')"))
        study, _ = self.study("example", ["mine"], commands={"mine": script}, draws=1)
        self.assertIn("a study does not allow", study.rows()[-1]["failure"])
