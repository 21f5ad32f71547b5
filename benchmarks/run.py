"""Print one table of speed ratios against the peers.

Usage: python benchmarks/run.py [NAME]...   runs benchmarks/against_NAME.py, or all of them.
"""

import importlib
import sys
from pathlib import Path

from threadpoolctl import threadpool_limits


def main(names: list[str]) -> None:
    modules = [f"against_{name}" for name in names] or sorted(
        path.stem for path in Path(__file__).parent.glob("against_*.py")
    )
    print("| Work | Peer | Peer, ms | Ours, ms | Times as fast |")
    print("| --- | --- | ---: | ---: | ---: |")
    for module in modules:
        for case in importlib.import_module(module).comparisons():
            with threadpool_limits(1):
                ours, peer = case.measure()
            figures = [f"{peer:.4g}", f"{ours:.3g}", f"{peer / ours:.1f}"]
            print("|", " | ".join([case.work, case.peer_name, *figures]), "|", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
