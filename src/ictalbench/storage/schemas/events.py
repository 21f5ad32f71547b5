"""The tables of seizures found in whole recordings."""

from ictalbench.storage.schemas.sections import Tables

TABLES: Tables = {
    "events": [
        ("text", "study dataset subject scoring"),
        ("float", "sensitivity precision f1 false_alarms_per_day"),
        ("int", "n_seizures n_detected n_false_alarms n_background_runs n_alarmed_runs"),
        ("float", "background_seconds total_seconds"),
        ("text", "method"),
    ],
    "event_delays": [
        ("text", "study method dataset subject recording"),
        ("float", "onset duration delay"),
    ],
    "event_curve": [
        ("text", "study method trained_on dataset"),
        ("float", "threshold sensitivity false_alarms_per_day median_delay"),
        ("int", "n_seizures n_detected n_false_alarms"),
        ("float", "total_seconds"),
    ],
    "false_alarms": [
        ("text", "study method trained_on dataset subject"),
        ("float", "threshold false_alarms_per_day share_marked"),
        ("int", "n_false_alarms"),
        ("float", "marked_seconds total_seconds"),
    ],
    "splices": [
        ("text", "study method trained_on dataset"),
        ("int", "n_splices n_background_splices n_alarms"),
        ("float", "highest_score"),
    ],
}
