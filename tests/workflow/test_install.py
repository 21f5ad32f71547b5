"""The package as users install it, away from the checkout."""

import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import support

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]


def install(source, folder):
    """A new environment that holds our wheel alone, and borrows the dependencies of this one."""
    venv.create(folder / "env")
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder / "env"}))
    options = ["--no-deps", "--no-index"]
    subprocess.run(
        [*PIP, "wheel", *options, "--no-build-isolation", "-w", folder, source], check=True
    )
    [wheel] = folder.glob("*.whl")
    python = ["--python", folder / "env/bin/python"]
    subprocess.run([*PIP, *python, "install", *options, "--no-compile", wheel], check=True)
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return packages / "ictalbench"


def test_a_package_installed_from_git_finds_its_workflow(tmp_path):
    if not (support.ROOT / ".git").exists():
        pytest.skip("this is no git checkout")
    package = install(f"git+{support.ROOT.as_uri()}", tmp_path)
    options = ["--dataset", "synthetic", "-n"]
    planned = support.run_ok(tmp_path, *options, program=tmp_path / "env/bin/ictalbench")
    assert str(package / "_bundle") in planned and "rule write_report:" in planned


def test_an_installed_package_makes_the_report_and_notices_an_edit(tmp_path):
    package = install(support.ROOT, tmp_path)
    folder, program = tmp_path / "empty", tmp_path / "env/bin/ictalbench"
    study = "experiments: {e: {datasets: own, components: {dwt: d1}, feature_sets: moments}}"
    support.write_files(folder, {"study.yaml": study})
    support.write_class_folders(tmp_path / "own", per_class=3)
    options = ["--study", "study.yaml", "--data", tmp_path / "own", "--sampling-rate", "100"]
    assert str(package / "_bundle") in support.run_ok(folder, *options, program=program)
    assert (folder / "results/report.html").stat().st_size > 0

    with (package / "features/moments.py").open("a") as source:
        source.write("# edited\n")
    planned = support.run_ok(folder, *options, "-n", program=program)
    assert "rule features:" in planned and "rule write_report:" in planned
    assert "rule dataset:" not in planned


def test_pyemd_and_nolds_import_side_by_side():
    code = "import nolds, PyEMD; print(nolds.dfa.__name__, PyEMD.EMD.__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "dfa EMD\n"
