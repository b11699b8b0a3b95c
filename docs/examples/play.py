"""usage: play.py HOST:PORT

Has a gateway play a game of Connect 4 against itself, then streams an analysis.
"""

import sys

import grpc
from ludus.v1 import play_pb2, play_pb2_grpc


def main(address: str) -> None:
    play = play_pb2_grpc.PlayServiceStub(grpc.insecure_channel(address))
    position = play_pb2.Position(game="connect4")
    while not (state := play.GetState(play_pb2.GetStateRequest(position=position))).HasField("end"):
        request = play_pb2.ChooseMoveRequest(position=position, level="hard")
        position.moves.append(play.ChooseMove(request, timeout=30).move)
    print(f"{''.join(position.moves)}: {state.end.winner}, {state.end.reason}")

    position = play_pb2.Position(game="go9", moves=["E5"])
    for news in play.Analyze(play_pb2.AnalyzeRequest(position=position, seconds=1)):
        print(f"{news.nodes:.0f} visits: {news.candidates[0].move} wins {news.win_rate:.0%}")


if __name__ == "__main__":
    main(sys.argv[1])
