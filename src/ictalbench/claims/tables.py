"""The rows that one study adds to `claims`, `readings` and `comparisons`."""

from collections.abc import Mapping

from ictalbench.claims.matching import Row, Tables, compare_with_earlier_work, judge_claims
from ictalbench.config.jobs import StudyInfo


def claim_tables(study: StudyInfo, frames: Mapping[str, Tables]) -> dict[str, list[Row]]:
    """`frames` has the result tables of each reading by its name, or by "" if there are none."""
    first = frames[study.readings[0].name if study.readings else ""]
    return {
        "claims": judge_claims(study, first),
        "readings": [],
        "comparisons": compare_with_earlier_work(study, first),
    }
