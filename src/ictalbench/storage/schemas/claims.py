"""The tables that set published numbers beside ours."""

from ictalbench.storage.schemas.sections import Tables

TABLES: Tables = {
    "claims": [
        ("text", "study source claim"),
        ("float", "published measured strict"),
        ("text", "verdict note kind"),
        ("float", "published_sd measured_sd measured_low measured_high strict_low strict_high"),
        ("text", "experiment dataset task component feature_set classifier feature label metric"),
        ("text", "standing"),
        ("float", "measured_min measured_max"),
        ("text", "standing_note"),
        ("bool", "main possible"),
    ],
    "readings": [
        ("text", "study source claim reading basis"),
        ("float", "measured"),
        ("text", "verdict note"),
        ("float", "measured_low measured_high strict"),
    ],
    "comparisons": [
        ("text", "study source task method origin"),
        ("float", "published measured strict"),
    ],
}
