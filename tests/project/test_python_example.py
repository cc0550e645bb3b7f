import re
from pathlib import Path

import pytest

import solver

PAGE = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("code", "output"),
    re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", PAGE, re.DOTALL),
    ids=lambda text: text.split()[0],
)
def test_each_example_prints_what_the_manual_says(code, output, capsys):
    exec(code, {})
    assert capsys.readouterr().out == output


def test_the_manual_lists_exactly_the_public_names():
    assert sorted(re.findall(r"^\| `(\w+)", PAGE, re.MULTILINE)) == sorted(solver.__all__)
