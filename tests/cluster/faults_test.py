"""Seeded faults, of which a cluster must survive any. FAULTS says how many, and SEED which."""

import hashlib
import itertools
import json
import os
import random
import time
import unittest
from collections import Counter

from clients import SimulatedActors, games_in
from cluster import Cluster, eventually, needs_root, repeating
from faults import Faults, answer_of, registry_of
from ludus.v1 import registry_pb2
from manifests import QUICK, render

# The best model's verdict, its place among the verdicts, and its bytes, all at one moment.
BEST = """
local prefix = 'ludus:{ludus}:'
local best, id = unpack(redis.call('HMGET', prefix .. 'state', 'best', 'best_id'))
if not best or best == '' then return end
return {best, redis.call('LPOS', prefix .. 'verdicts', best), redis.call('GET', prefix .. 'model:' .. id)}
"""


@needs_root
class Survival(unittest.TestCase):
    def setUp(self):
        objects = render("ranks", QUICK, actor=1, evaluator=2, gateway=1)
        self.cluster = self.enterContext(Cluster(objects))
        self.player, self.registry = self.cluster.player(), registry_of(self.cluster)
        eventually(lambda: (answer := self.player.ask()) and answer.model.step, "a promotion")
        self.rng = random.Random(int(os.environ.get("SEED", "1")))
        self.faults = Faults(self.cluster, self.rng)
        self.witness = SimulatedActors(self.cluster, 2, list(games_in(self.cluster.run_folder)))
        self.hits_when_answering = 0
        self.checks = Counter()

    def check_gateway(self):
        """It may be silent only between its own death and its next answer."""
        hits = self.faults.gateway_hits
        if self.player.ask():
            self.checks["answers"] += 1
            self.hits_when_answering = hits - hits % 2
        else:
            self.assertGreater(self.faults.gateway_hits, self.hits_when_answering, "no answer")

    def check_best(self):
        if found := answer_of(lambda: self.registry.eval(BEST, 0)):
            verdict, place, model = registry_pb2.Verdict.FromString(found[0]), found[1], found[2]
            self.assertEqual(verdict.decision, registry_pb2.DECISION_PROMOTED)
            self.assertIsNotNone(place)
            self.assertEqual(hashlib.sha256(model).hexdigest(), verdict.candidate.id)
            self.checks["looks at the best model"] += 1

    def verdicts(self):
        lines = (self.cluster.run_folder / "verdicts.jsonl").read_text().splitlines()
        return list(map(json.loads, lines))

    def await_recovery(self):
        verdicts, acknowledged = len(self.verdicts()), len(self.witness.acknowledged)
        eventually(lambda: len(self.witness.acknowledged) > acknowledged, "a receipt")
        eventually(lambda: len(self.verdicts()) > verdicts + 2, "new verdicts")
        eventually(self.player.ask, "a move")

    def test_nothing_is_lost_or_doubled(self):
        deck = itertools.chain.from_iterable(iter(self.faults.deck, None))
        count = int(os.environ.get("FAULTS", len(self.faults.deck())))
        with (
            repeating(self.witness.play, 0.05),
            repeating(self.check_gateway, 0.05),
            repeating(self.check_best, 0.05),
        ):
            for number, fault in zip(range(1, count + 1), deck):
                print(number, fault(), flush=True)
                # Most faults strike while the cluster is still recovering from the last.
                time.sleep(self.rng.random())
                if number % 4 == 0 or number == count:
                    self.await_recovery()
        eventually(self.witness.pump, "the last receipts")
        self.assertEqual(self.cluster["learner-0"].delete(), 0)

        run = self.cluster.run_folder
        stored = Counter((game.id.stream, game.id.sequence) for game in games_in(run))
        self.assertEqual(self.witness.acknowledged - stored.keys(), set())
        self.assertEqual(max(stored.values()), 1)
        self.assertEqual(int(json.loads((run / "status.json").read_text())["games"]), len(stored))
        judged = [each["candidate"]["id"] for each in self.verdicts()]
        self.assertEqual(len(judged), len(set(judged)))
        *_, best = (each for each in self.verdicts() if each["decision"] == "DECISION_PROMOTED")
        digest = hashlib.sha256((run / "best.safetensors").read_bytes()).hexdigest()
        self.assertEqual(digest, best["candidate"]["id"])
        self.assertEqual(len(self.checks), 2)
        print(len(stored), "games,", len(self.witness.acknowledged), "witnessed;", self.checks)
