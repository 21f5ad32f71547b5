"""The whole methods of a project, by name. Each is resolved when it is first asked for."""

import functools
from collections.abc import Callable, Iterator, Mapping

from ictalbench.config.experiments import WholeMethod
from ictalbench.config.parsing import Place
from ictalbench.config.schema import Definitions, WholeMethodEntry
from ictalbench.config.scope import Scope


class Methods(Mapping[str, WholeMethod]):
    def __init__(self, seed: int) -> None:
        self.entries: dict[str, WholeMethodEntry] = {}
        self._homes: dict[str, tuple[Callable[[], Scope], Place]] = {}
        self._seed = seed

    def define(self, definitions: Definitions, place: Place, scope: Callable[[], Scope]) -> None:
        """Add a file's methods. `scope` gives that file's definitions."""
        scope = functools.cache(scope)
        for name, entry in definitions.methods.items():
            self.entries[name] = entry
            self._homes[name] = scope, place / "methods" / name

    def include(self, others: "Methods") -> None:
        """Add those of `others` whose names are free."""
        for name in others:
            self.entries.setdefault(name, others.entries[name])
            self._homes.setdefault(name, others._homes[name])

    def place_of(self, name: str) -> Place:
        return self._homes[name][1]

    def __getitem__(self, name: str) -> WholeMethod:
        scope, place = self._homes[name]
        return WholeMethod(name, self.entries[name], scope(), place, self._seed)

    def __contains__(self, name: object) -> bool:
        return name in self.entries

    def __iter__(self) -> Iterator[str]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)
