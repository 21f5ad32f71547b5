"""The tables of seizures found in whole recordings."""

from ictalbench.storage.schemas.sections import Tables

TABLES: Tables = {
    "events": [
        ("text", "study dataset subject scoring"),
        ("float", "sensitivity precision f1 false_alarms_per_day"),
        ("int", "n_seizures n_detected n_false_alarms n_background_runs n_alarmed_runs"),
        ("float", "background_seconds total_seconds"),
    ],
}
