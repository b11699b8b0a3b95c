#!/usr/bin/env bash
# usage: grpcurl.sh HOST:PORT
# The gateway describes itself by reflection, so grpcurl needs no proto file.
set -euo pipefail

grpcurl -plaintext "$1" list ludus.v1.PlayService
grpcurl -plaintext -d '{"position": {"game": "chess", "moves": ["f3", "e5", "g4"]},
  "player": "alphabeta", "level": "easy"}' "$1" ludus.v1.PlayService/ChooseMove
grpcurl -plaintext -d '{"position": {"game": "othello"}, "visits": 400}' \
  "$1" ludus.v1.PlayService/Analyze
