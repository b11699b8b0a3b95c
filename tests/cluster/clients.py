"""What talks to a cluster from outside: actors that only send, a player, and a reader of the log."""

import random
import struct
import time
import zlib

import grpc
import zmq
from ludus.v1 import play_pb2, play_pb2_grpc, record_pb2, stream_pb2

MARKER = b"\xf7\xffLG"


def games_in(run_folder):
    data, offset = (run_folder / "games.log").read_bytes(), 0
    while (start := data.find(MARKER, offset) + 12) in range(12, len(data)):
        size, checksum = struct.unpack("<II", data[start - 8 : start])
        offset = start - 11
        if size and zlib.crc32(data[start : start + size]) == checksum:
            yield record_pb2.GameRecord.FromString(data[start : start + size])
            offset = start + size


class SimulatedActors:
    """Each has its own connection, and sends real games under new ids, again until acknowledged."""

    def __init__(self, cluster, count, games):
        self.games, self.rng = games, random.Random(1)
        self.sent, self.waiting, self.acknowledged = 0, {}, set()
        self.context = zmq.Context()
        self.context.set(zmq.MAX_SOCKETS, count + 1)
        cluster.callback(self.context.destroy, 0)
        self.sockets = [self.connect(cluster) for _ in range(count)]

    def connect(self, cluster):
        socket = self.context.socket(zmq.DEALER)
        socket.curve_serverkey = cluster.secret("learner-public-key")
        socket.curve_publickey = cluster.secret("actor-public-keys").strip()
        socket.curve_secretkey = cluster.secret("actor-secret-key")
        socket.immediate = True
        socket.connect(f"tcp://{cluster['learner-0'].address}:5555")
        return socket

    def play(self):
        """One more game from each."""
        for stream in range(len(self.sockets)):
            delivery = stream_pb2.Delivery(game=self.rng.choice(self.games))
            delivery.game.id.stream, delivery.game.id.sequence = stream, self.sent
            self.waiting[stream, self.sent] = delivery.SerializeToString(), 0
        self.sent += 1
        self.pump()

    def pump(self):
        """Whether every game is acknowledged."""
        for socket in self.sockets:
            while socket.poll(0):
                for game in stream_pb2.Receipts.FromString(socket.recv()).stored:
                    self.acknowledged.add((game.stream, game.sequence))
                    self.waiting.pop((game.stream, game.sequence), None)
        for (stream, sequence), (message, due) in self.waiting.items():
            if time.monotonic() > due and self.sockets[stream].poll(0, zmq.POLLOUT):
                self.sockets[stream].send(message)
                self.waiting[stream, sequence] = message, time.monotonic() + 2
        return not self.waiting


class Player:
    def __init__(self, cluster, address, host_name):
        self.token = cluster.secret("gateway-tokens").decode().strip()
        channel = grpc.secure_channel(
            address,
            grpc.ssl_channel_credentials(cluster.secret("gateway-certificate")),
            [
                ("grpc.ssl_target_name_override", host_name),
                ("grpc.enable_http_proxy", 0),
                ("grpc.initial_reconnect_backoff_ms", 100),
                ("grpc.max_reconnect_backoff_ms", 200),
            ],
        )
        self.service = play_pb2_grpc.PlayServiceStub(cluster.enter_context(channel))

    def choose(self, moves, **limits):
        position = play_pb2.Position(game="connect4", moves=list(moves))
        return self.service.ChooseMove(
            play_pb2.ChooseMoveRequest(position=position, **limits),
            metadata=[("authorization", f"Bearer {self.token}")],
            timeout=60,
        )

    def move(self, moves="44", **limits):
        return self.choose(moves, **limits).move

    def ask(self, moves="44"):
        """The answer; None if the call fails."""
        try:
            return self.choose(moves)
        except grpc.RpcError:
            return None
