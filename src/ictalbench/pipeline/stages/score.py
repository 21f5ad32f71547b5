"""Scores the predictions of one study on one data set, and ranks them where the study asks."""

from pathlib import Path

from ictalbench.analysis.scoring import score_outcomes
from ictalbench.config.jobs import ScoreJob
from ictalbench.storage.dataset import read_dataset
from ictalbench.storage.predictions import read_predictions
from ictalbench.storage.tables import write_parts


def run(job: ScoreJob, output: Path) -> None:
    outcomes = (outcome for path in job.predictions for outcome in read_predictions(path))
    dataset = read_dataset(job.dataset_folder)
    write_parts(
        output, score_outcomes(outcomes, dataset, job.study, job.dataset, job.seed, job.rank)
    )
