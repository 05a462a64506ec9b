"""The examples of the guide."""

import doctest
from pathlib import Path


def test_the_examples_give_what_the_guide_shows():
    guide = Path(__file__).parents[3] / "docs/guide/python.md"
    results = doctest.testfile(str(guide), module_relative=False, encoding="utf-8")
    assert results.attempted > 0
    assert results.failed == 0
