"""Print the speed and peak memory of `ictalbench detect` on 2.4 and 24 hours of 19 channels.

Usage: python benchmarks/long_recording.py   (Linux, 1 GB of disk; fails if a target is missed)
"""

import csv
import multiprocessing
import os
import sys
import tempfile
import time
from pathlib import Path

CHANNELS, SAMPLING_RATE = 19, 256
SHORT_SECONDS, REPEATS = 8640, 10
#: (onset, duration) in each 2.4 hours.
SEIZURES = [(1003.3, 45.0), (4510.0, 20.0), (7777.7, 90.0)]
TARGET_SPEED, TARGET_MB, TARGET_GROWTH = 2500, 1000, 0.05
_EDF_RECORD_COUNT = slice(236, 244)


def prepare(folder: Path) -> None:
    """The default detector, 2.4 hours of a subject new to it, and those hours ten times over."""
    from databases import write_run

    from ictalbench.datasets.known.synthetic import channel_names, simulate_recording
    from ictalbench.detection import save_detector, train_detector

    labels = list(channel_names(CHANNELS))
    for subject in range(6):
        signal = simulate_recording(300, [(200, 60)], channels=CHANNELS, subject=subject)
        write_run(
            folder / f"ward/sub-{subject}/eeg/sub-{subject}_task-x", signal, labels, [(200, 60)]
        )
    detector = train_detector(folder / "ward")
    save_detector(detector, folder / "model")
    signal = simulate_recording(SHORT_SECONDS, SEIZURES, channels=CHANNELS, subject=10)
    write_run(folder / "1", signal, labels, [])
    (folder / "1_eeg.edf").rename(folder / "1.edf")
    content, header_size = (folder / "1.edf").read_bytes(), 256 * (CHANNELS + 1)
    header = bytearray(content[:header_size])
    header[_EDF_RECORD_COUNT] = f"{REPEATS * SHORT_SECONDS:<8}".encode()
    with (folder / f"{REPEATS}.edf").open("wb") as file:
        file.write(header)
        for _ in range(REPEATS):
            file.write(content[header_size:])


def measure(folder: Path, repeats: int) -> tuple[float, float]:
    """Run the whole command, print a row, and return its speed by the clock and its MB."""
    command = Path(sys.executable).with_name("ictalbench")
    events = folder / "events.tsv"
    arguments = ["detect", folder / f"{repeats}.edf", "--model", folder / "model", "-o", events]
    quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    start = time.perf_counter()
    process = os.posix_spawn(command, [command, *arguments], os.environ, file_actions=quiet)
    _, status, usage = os.wait4(process, 0)
    wall, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    if status:
        sys.exit("ictalbench detect failed")
    with events.open() as file:
        rows = csv.DictReader(file, delimiter="\t")
        found = [float(row["onset"]) for row in rows if row["eventType"] == "sz"]
    onsets = [onset + turn * SHORT_SECONDS for turn in range(repeats) for onset, _ in SEIZURES]
    error = max(min((abs(own - onset) for own in found), default=float("inf")) for onset in onsets)
    seconds, megabytes = repeats * SHORT_SECONDS, usage.ru_maxrss * 1024 / 1e6
    print(
        f"| {seconds / 3600:g} | {wall:.1f} | {cpu:.1f} | {seconds / wall:.0f}× | "
        f"{seconds / cpu:.0f}× | {megabytes:.0f} | {len(found)} for {len(onsets)} | {error:.1f} |"
    )
    return seconds / wall, megabytes


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        # In a process of its own, because a child's peak memory starts from its parent's.
        worker = multiprocessing.Process(target=prepare, args=(Path(name),))
        worker.start()
        worker.join()
        if worker.exitcode:
            return 1
        print(
            "| Hours | Wall, s | CPU, s | Speed by wall | Speed by CPU | Peak, MB | Detections "
            "| Worst onset error, s |\n" + "| ---: " * 8 + "|"
        )
        (_, short), (speed, long) = measure(Path(name), 1), measure(Path(name), REPEATS)
    targets = {
        f"{TARGET_SPEED}× real time": speed >= TARGET_SPEED,
        f"under {TARGET_MB} MB": long < TARGET_MB,
        f"memory within {TARGET_GROWTH:.0%} of that at 2.4 hours": long / short < 1 + TARGET_GROWTH,
    }
    for target, met in targets.items():
        print(f"Target: {target}, {'met' if met else 'MISSED'}.")
    return int(not all(targets.values()))


if __name__ == "__main__":
    sys.exit(main())
