"""Any game as a PettingZoo environment."""

from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray
from pettingzoo import AECEnv

from ._ludus import Game

LONGEST_GAME = 4000


class Environment(AECEnv):  # type: ignore[misc]
    """Two agents take turns. The winner gets a reward of 1, and the loser −1.

    An observation is the encoding's board with its channels last, as the side to move sees it. An
    illegal action raises an error.
    """

    def __init__(
        self, game: str, encoding: str = "", position: str = "", render_mode: str | None = None
    ) -> None:
        super().__init__()
        self.metadata = {
            "name": f"ludus_{game}",
            "render_modes": ["ansi"],
            "is_parallelizable": False,
        }
        self.render_mode = render_mode
        self._game, self._encoding, self._position = Game(game), encoding, position
        self.board = self._game.start(position)
        self.possible_agents = ["player_0", "player_1"]
        self._observation_spaces = {agent: self._new_space() for agent in self.possible_agents}
        actions = self._game.num_actions
        self._action_spaces = {agent: spaces.Discrete(actions) for agent in self.possible_agents}

    def _planes(self) -> NDArray[np.float32]:
        return np.moveaxis(self.board.encode(self._encoding)["input"], 0, -1)

    def _new_space(self) -> Any:
        planes = spaces.Box(0, 1, self._planes().shape, np.float32)
        mask = spaces.Box(0, 1, (self._game.num_actions,), np.int8)
        return spaces.Dict({"observation": planes, "action_mask": mask})

    def observation_space(self, agent: str) -> Any:
        return self._observation_spaces[agent]

    def action_space(self, agent: str) -> Any:
        return self._action_spaces[agent]

    def reset(self, seed: int | None = None, options: Any = None) -> None:
        self.board = self._game.start(self._position)
        self._plies = 0
        self.agents = self.possible_agents.copy()
        self.agent_selection = self.agents[self.board.to_move]
        self.rewards = dict.fromkeys(self.agents, 0)
        self._cumulative_rewards = dict.fromkeys(self.agents, 0)
        self.terminations = dict.fromkeys(self.agents, False)
        self.truncations = dict.fromkeys(self.agents, False)
        self.infos: dict[str, Any] = {agent: {} for agent in self.agents}

    def observe(self, agent: str) -> dict[str, NDArray[Any]]:
        mask = np.zeros(self._game.num_actions, np.int8)
        if agent == self.possible_agents[self.board.to_move]:
            mask[self.board.legal_actions()] = 1
        return {"observation": self._planes(), "action_mask": mask}

    def step(self, action: int | None) -> None:
        agent = self.agent_selection
        if self.terminations[agent] or self.truncations[agent]:
            self._was_dead_step(action)
            return
        if action is None:
            raise ValueError("an agent that is still playing needs an action")
        self.board.play(int(action))
        self._plies += 1
        self._cumulative_rewards[agent] = 0
        for side, each in enumerate(self.possible_agents):
            winner = self.board.winner
            self.rewards[each] = 0 if winner is None else 1 if winner == side else -1
            self.terminations[each] = self.board.is_over
            self.truncations[each] = not self.board.is_over and self._plies >= LONGEST_GAME
        self.agent_selection = self.possible_agents[self.board.to_move]
        self._accumulate_rewards()

    def render(self) -> str | None:
        return str(self.board) if self.render_mode == "ansi" else None

    def close(self) -> None:
        """It holds nothing that needs closing."""


def env(game: str, **options: Any) -> Environment:
    """Makes the environment, as PettingZoo's own modules do."""
    return Environment(game, **options)
