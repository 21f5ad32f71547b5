"""The reference method's `strict` scores over five seeds, in percent.

python benchmarks/reference_scores.py
"""

import sys

import pandas as pd
from threadpoolctl import threadpool_limits

from ictalbench import IctalbenchError, evaluate

SEEDS = range(5)


def main() -> None:
    print("| Data set | Task | Balanced accuracy | Range |\n| --- | --- | ---: | --- |")
    for name in ("bonn", "bern-barcelona", "siena", "chbmit"):
        # With one fold for each subject, the seed has nothing to deal out.
        seeds = SEEDS if name in ("bonn", "bern-barcelona") else [0]
        scores = pd.concat(evaluate("reference", name, seed=seed).scores for seed in seeds)
        for task, own in scores.groupby("task", sort=False).balanced_accuracy:
            own = 100 * own
            print(f"| {name} | {task} | {own.mean():.1f} | {own.min():.1f}-{own.max():.1f} |")


if __name__ == "__main__":
    try:
        with threadpool_limits(1):
            main()
    except IctalbenchError as error:
        sys.exit(str(error))
