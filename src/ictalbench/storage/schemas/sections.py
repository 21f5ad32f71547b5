"""A table is a list of sections: a type (text, int, float or bool), and its columns."""

Section = tuple[str, str]
Tables = dict[str, list[Section]]

CELL = ("text", "study experiment dataset task decomposition component feature_set classifier")
FEATURE = ("text", "study experiment dataset decomposition component feature_set feature")


def with_intervals(names: str) -> Section:
    return "float", " ".join(f"{name} {name}_low {name}_high" for name in names.split())
