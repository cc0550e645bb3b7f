"""Imports run one way, as docs/architecture.md draws them."""

import ast
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

# From the bottom up. A part may import those on earlier lines, and none on its own line.
LAYERS = [
    ["solver"],
    ["scenarios.files"],
    ["scenarios.synthetic", "scenarios.models"],
    ["scenarios.access", "scenarios.form_fields"],
    ["scenarios.history"],
    ["scenarios.queries", "scenarios.migrations"],
    ["scenarios.operations"],
    ["scenarios.worker"],
    ["scenarios.pages", "scenarios.api", "scenarios.admin", "scenarios.management"],
    ["scenarios.templatetags", "scenarios.apps"],
    ["brp_site"],
]
SAME_PART = {"scenarios.tasks": "scenarios.worker"}
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}
WITHOUT_DJANGO = ("solver", "scenarios/files", "scenarios/synthetic")


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def part_of(module):
    names = module.split(".")
    part = ".".join(names[:2]) if names[0] == "scenarios" else names[0]
    return SAME_PART.get(part, part)


def imports_under(folder):
    """Each file's path from the root, with each name that it imports."""
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    return [(path.relative_to(ROOT), name) for path in paths for name in imports_of(path)]


@pytest.mark.parametrize("package", ["solver", "scenarios", "brp_site"])
def test_each_part_imports_only_those_below_it(package):
    upward = []
    for path, name in imports_under(package):
        importer, imported = part_of(".".join(path.with_suffix("").parts)), part_of(name)
        is_ours = name.split(".")[0] in ("solver", "scenarios", "brp_site")
        if is_ours and imported != importer and HEIGHT[imported] >= HEIGHT[importer]:
            upward.append(f"{path} imports {name}")
    assert upward == []


@pytest.mark.parametrize("folder", WITHOUT_DJANGO)
def test_the_solver_and_the_files_know_nothing_of_django(folder):
    frameworks = ("django", "rest_framework", "scenarios.models")
    assert [each for each in imports_under(folder) if each[1].startswith(frameworks)] == []


def test_the_evaluator_is_independent_of_what_it_checks():
    checked = ("rows", "compiled", "choices", "bounds", "search", "milp", "engines", "diagnosis")
    modules = tuple(f"solver.{name}" for name in checked)
    assert [each for each in imports_under("solver/evaluator") if each[1].startswith(modules)] == []


def test_only_the_two_files_that_know_its_versions_use_pulp():
    users = {path.as_posix() for path, name in imports_under("solver") if name.startswith("pulp")}
    assert users == {"solver/milp/program.py", "solver/milp/backends.py"}


def test_no_class_name_is_defined_twice():
    # Django requires `Command` and `Migration`. The rest name both a table, which history and
    # backups refer to, and the public dataclass that stands for its rows in the solver.
    fixed = {"Command", "Migration", "Student", "Pair", "Pin", "Waiver"}
    places = defaultdict(list)
    for package in ("solver", "scenarios", "brp_site"):
        for path in (ROOT / package).rglob("*.py"):
            for node in ast.parse(path.read_text(encoding="utf-8")).body:
                if isinstance(node, ast.ClassDef) and node.name not in fixed:
                    places[node.name].append(path.relative_to(ROOT).as_posix())
    assert {name: paths for name, paths in places.items() if len(paths) > 1} == {}
