"""Looks into Python source without importing it, which keeps planning a run fast."""

import ast
import functools
import importlib.util
from dataclasses import dataclass
from pathlib import Path

PACKAGE_FOLDER = Path(__file__).parents[1]

Definition = ast.FunctionDef | ast.ClassDef


@dataclass(frozen=True)
class Signature:
    parameters: tuple[str, ...]
    #: False where the method may take other settings too, or its source does not show them.
    complete: bool


def module_file(module: str) -> Path | None:
    """Where `package.module` or `file.py` is defined; None if it is missing or has no source."""
    if module.endswith(".py"):
        return Path(module) if Path(module).is_file() else None
    top, *rest = module.split(".")
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return None
    if spec is None:
        return None
    if not rest:
        return Path(spec.origin) if spec.origin and spec.origin.endswith(".py") else None
    for folder in spec.submodule_search_locations or ():
        if found := source_in(Path(folder), rest):
            return found
    return None


def source_in(folder: Path, parts: list[str]) -> Path | None:
    """The source of the module whose dotted name, seen from `folder`, is `parts`."""
    base = folder.joinpath(*parts)
    candidates = [base / "__init__.py", base.with_name(f"{base.name}.py")]
    return next((path for path in candidates if path.is_file()), None)


def parse(path: Path) -> ast.Module:
    return _parse(path.read_bytes(), str(path))


@functools.cache
def _parse(source: bytes, file_name: str) -> ast.Module:
    return ast.parse(source, file_name)


def definitions(path: Path) -> dict[str, Definition]:
    return {node.name: node for node in parse(path).body if isinstance(node, Definition)}


def signature_of(path: Path, name: str) -> Signature:
    """The parameters of a function or class, also where a package re-exports it."""
    if definition := definitions(path).get(name):
        parent = _parent_that_initialises(definition)
        return signature_of(path, parent) if parent else signature(definition)
    for node in parse(path).body:
        if isinstance(node, ast.ImportFrom) and name in (alias.name for alias in node.names):
            module = node.module or ""
            source = (
                source_in(path.resolve().parents[node.level - 1], module.split("."))
                if node.level
                else module_file(module)
            )
            if source and source != path:
                return signature_of(source, name)
    return Signature((), complete=False)


def _parent_that_initialises(definition: Definition) -> str | None:
    """The only base of a plain class with no `__init__` of its own."""
    match definition:
        case ast.ClassDef(bases=[ast.Name(id=base)], decorator_list=[], body=body):
            own = {getattr(node, "name", "") for node in body} & {"__init__", "__new__"}
            return None if own or base == definition.name else base
    return None


def signature(definition: Definition) -> Signature:
    if isinstance(definition, ast.ClassDef):
        for node in definition.body:
            if isinstance(node, ast.FunctionDef) and node.name == "__init__":
                return signature(node)
        return Signature((), complete=False)
    arguments = definition.args
    names = [a.arg for a in (*arguments.posonlyargs, *arguments.args, *arguments.kwonlyargs)]
    return Signature(tuple(names), complete=arguments.kwarg is None)
