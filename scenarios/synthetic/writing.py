"""A synthetic class as the files that a user would bring."""

from scenarios.files.exports import safe_csv
from scenarios.files.rules import write_rules
from scenarios.synthetic.classes import SyntheticClass
from scenarios.synthetic.rules import paper_rules


def class_files(synthetic: SyntheticClass, tight: bool = False) -> dict[str, bytes]:
    columns = list(synthetic.students[0].values)
    rows = (
        [s.alpha, s.name, synthetic.year, s.company, ";".join(s.sports), *s.values.values()]
        for s in synthetic.students
    )
    pairs = ((pair.alpha_1, pair.alpha_2, pair.kind) for pair in synthetic.pairs)
    return {
        "roster.csv": safe_csv(
            ["alpha", "name", "class_year", "company", "sports", *columns], rows
        ),
        "pairs.csv": safe_csv(["alpha_1", "alpha_2", "kind"], pairs),
        "rules.toml": write_rules(paper_rules(synthetic, tight)).encode(),
    }
