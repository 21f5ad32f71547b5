import os
import re
import subprocess
from pathlib import Path

import support


def follow(page, folder):
    """Run every shell block of a page, exactly as printed."""
    blocks = re.findall(
        r"^```sh\n(.*?)^```", (support.ROOT / "docs" / page).read_text(), re.M | re.S
    )
    path = f"{Path(support.ICTALBENCH).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-e", "-c", "\n".join(blocks)],
        cwd=folder,
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert support.table(folder, "notices").query("status == 'failed'").empty
    report = (folder / "results/report.html").read_text()
    return support.table(folder, "scores"), report, done.stdout


def test_the_tutorial_ends_in_a_sentence_on_the_five_published_methods(tmp_path):
    scores, report, printed = follow("tutorial.md", tmp_path)
    assert set(scores.dataset) == {"recordings"}
    assert set(scores.positive) == {"ictal"}
    assert set(scores.n) == {32}
    assert re.search(r"Of 5 published methods, \w+ scored .*leave one of 4 subjects out", printed)
    assert "recordings" in report


def test_your_own_model(tmp_path):
    scores, report, printed = follow("your-own-model.md", tmp_path)
    score = scores.set_index("method").balanced_accuracy["mine"]
    assert score > 0.4
    assert float(re.search(r"^balanced_accuracy +(\S+)", printed, re.M)[1]) == round(score, 6)
    assert "mine" in set(support.table(tmp_path, "contrasts")["first"])
    assert "mine" in report


def test_your_own_feature(tmp_path):
    scores, report, _ = follow("your-own-feature.md", tmp_path)
    assert scores.query("feature_set == 'teager_energy'").balanced_accuracy.max() > 0.45
    assert "teager_energy" in report
