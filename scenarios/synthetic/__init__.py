"""Made-up classes like the paper's, for demos, tests and benchmarks. One seed gives one class."""

from scenarios.synthetic.classes import Recipe, SyntheticClass, generate
from scenarios.synthetic.rules import paper_rules
from scenarios.synthetic.writing import class_files

__all__ = ["Recipe", "SyntheticClass", "class_files", "generate", "paper_rules"]
