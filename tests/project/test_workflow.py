"""The GitHub Actions workflow, as far as it can be checked without GitHub."""

import shutil
import subprocess
import sys

import pytest
import yaml
from lessons import ROOT
from packaging.requirements import Requirement

import course

WORKFLOW = ROOT / ".github/workflows/tests.yml"
SETTINGS = yaml.load(WORKFLOW.read_text(), yaml.BaseLoader)  # other loaders read `on` as True
STEPS = SETTINGS["jobs"]["tests"]["steps"]


@pytest.mark.skipif(not shutil.which("actionlint"), reason="actionlint is not installed")
def test_actionlint_finds_no_fault():
    done = subprocess.run(["actionlint", WORKFLOW], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_readmes_command_runs_on_each_change_and_each_week():
    assert {"push", "pull_request", "schedule"} <= SETTINGS["on"].keys()
    (testing,) = [step for step in STEPS if step.get("name") == "Test"]
    assert "if" not in testing
    assert testing["run"] in (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="the workflow's sed is GNU's")
def test_the_weekly_run_frees_every_pin(tmp_path):
    copies = [tmp_path / name for name in course.FOR_TESTS]
    for copy in copies:
        shutil.copy(ROOT / copy.name, copy)
    (freeing,) = [step for step in STEPS if step.get("if") == "env.NEWEST == 'true'"]
    subprocess.run(["sh", "-c", freeing["run"]], cwd=tmp_path, check=True)
    lines = [line for copy in copies for line in copy.read_text().splitlines()]
    wanted = [Requirement(line) for line in lines if line[0] not in "#-"]
    assert wanted and all("99999" in each.specifier for each in wanted)
