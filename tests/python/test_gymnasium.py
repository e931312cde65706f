import gymnasium
import numpy
from gymnasium.utils.env_checker import check_env

import raillab.gym
from support import Case, summary_of


class Environment(Case):
    def make(self, **options):
        return self.enterContext(gymnasium.make("raillab/Dispatch-v0", **{"scenario": "elva/concept-3", **options}))

    def test_gymnasiums_checker_accepts_it(self):
        self.assertIsNone(check_env(self.make().unwrapped))

    def test_doing_nothing_is_a_run_without_a_dispatcher_and_the_rewards_add_up(self):
        env = self.make()
        env.reset(seed=3)
        expected_s, total, is_over = env.unwrapped.lab.score().weighted_final_delay_s, 0, False
        while not is_over:
            _, reward, is_over, _, info = env.step(0)
            total += reward
        final_s = summary_of("elva/concept-3", "--delays=draw", "--seed=3")["weighted_final_delay_s"]
        self.assertAlmostEqual(info["summary"]["weighted_final_delay_s"], final_s, delta=final_s / 1000)
        self.assertAlmostEqual(total * 3600, expected_s - info["summary"]["weighted_final_delay_s"], delta=0.01)

    def test_legal_actions_are_taken_and_strand_nothing(self):
        env = self.make()
        env.action_space.seed(1)
        for seed in range(3):
            _, info = env.reset(seed=seed)
            while "summary" not in info:
                self.assertGreater(info["action_mask"].sum(), 1)
                info = env.step(env.action_space.sample(info["action_mask"]))[-1]
                self.assertEqual(info["refusals"], [])
            self.assertEqual((info["summary"]["runs_stranded"], info["summary"]["safety_violations"]), (0, 0))

    def test_observation_and_reward_can_be_replaced(self):
        env = self.make(observe=lambda lab, choice: numpy.int64(len(lab.state.trains)),
                        observation_space=gymnasium.spaces.Discrete(50), reward=lambda lab, choice, action: -action)
        self.assertIsInstance(env.unwrapped, raillab.gym.DispatchEnv)
        self.assertEqual(env.reset(seed=3)[0], len(env.unwrapped.lab.state.trains))
        self.assertEqual(env.step(2)[1], -2)

    def test_an_episode_without_a_conflict_ends_at_its_first_step(self):
        env = self.make(scenario="elva/concept-1", delays="none")
        env.reset()
        self.assertTrue(env.step(0)[2])
