"""Games of Go to measure on, as lists of a colour and a move in GTP's words."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sgfmill import boards, common, sgf, sgf_moves

Moves = list[tuple[str, str]]


@dataclass
class GoGame:
    size: int
    komi: float
    rules: str
    moves: Moves
    result: str = ""

    def commands(self) -> list[str]:
        """The GTP that sets it up."""
        start = [f"boardsize {self.size}", "clear_board", f"kata-set-rules {self.rules}"]
        return [*start, f"komi {self.komi}", *(f"play {side} {at}" for side, at in self.moves)]

    def to_move(self) -> str:
        return "w" if self.moves and self.moves[-1][0] == "b" else "b"


def read_games(folder: Path, seed: int = 0) -> Iterator[GoGame]:
    """The folder's even games in a seeded order. Without RU, the rules are Japanese."""
    paths = sorted(folder.rglob("*.sgf"))
    random.Random(seed).shuffle(paths)
    for path in paths:
        game = sgf.Sgf_game.from_bytes(path.read_bytes(), "latin-1")
        start, plays = sgf_moves.get_setup_and_moves(game)
        root = game.get_root()
        if not start.is_empty() or not root.has_property("RE") or not root.has_property("KM"):
            continue
        named = root.get("RU").lower() if root.has_property("RU") else "japanese"
        rules = "japanese" if named.startswith("j") else named
        moves = [(side, common.format_vertex(point)) for side, point in plays]
        yield GoGame(game.get_size(), game.get_komi(), rules, moves, root.get("RE"))


def random_fight(size: int, length: int, rng: random.Random) -> Moves:
    """Most stones touch a recent one, which makes many ataris, ladders and kos.

    No board comes twice and no move is a suicide, so the moves are legal under all rules.
    """
    board, points, seen = boards.Board(size), [(size // 2, size // 2)], set()
    moves: Moves = []
    for _ in range(50 * length):
        row, column = rng.choice(points[-4:])
        reach = size if rng.random() < 0.1 else 1
        point = (row + rng.randint(-reach, reach), column + rng.randint(-reach, reach))
        if len(moves) == length or min(point) < 0 or max(point) >= size or board.get(*point):
            continue
        side, after = "bw"[len(moves) % 2], board.copy()
        after.play(*point, side)
        stones = frozenset(after.list_occupied_points())
        if after.get(*point) and stones not in seen:
            board = after
            seen.add(stones)
            points.append(point)
            moves.append((side, common.format_vertex(point)))
    return moves
