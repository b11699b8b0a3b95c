"""Plots runs side by side.

usage: python plot_runs.py PICTURE.png RUN_FOLDER...
"""

import sys

import ludus
import matplotlib.pyplot as plt


def main(picture: str, *runs: str) -> None:
    figure, (strength, loss) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
    for run in runs:
        history = ludus.history(run)
        hours = history["core_hours"]
        strength.errorbar(hours, history["elo"], history["elo_error"], fmt="o", label=run)
        loss.plot(hours, history["held_out_policy_loss"])
    strength.set(xlabel="core-hours", ylabel="Elo of each promoted model")
    loss.set(xlabel="core-hours", ylabel="held-out policy loss")
    strength.legend()
    figure.savefig(picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
