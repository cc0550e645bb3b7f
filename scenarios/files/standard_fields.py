"""A student's standard fields, described once for files, forms, the admin and REST."""

from dataclasses import dataclass
from typing import Literal

YES_OR_NO = "yes or no. Blank means no."


@dataclass(frozen=True)
class StandardField:
    """`hint` is for the empty roster. `synonyms` are other headers, likeliest first."""

    label: str
    synonyms: str
    hint: str = YES_OR_NO
    kind: Literal["flag", "score", "category", "other"] = "flag"


STANDARD_FIELDS = {
    "alpha": StandardField(
        "Alpha",
        "alpha code, alpha number, alpha no, alpha id, student id, student number, student no, "
        "midshipman id, cadet id, id, id number",
        "The student's id. It is the only column that you must fill in.",
        "other",
    ),
    "name": StandardField(
        "Name", "full name, student name, midshipman name, cadet name", "Any form.", "other"
    ),
    "class_year": StandardField(
        "Class year",
        "class yr, graduation year, grad year, class of, class, year",
        "The year of graduation, as in 2027.",
        "other",
    ),
    "company": StandardField(
        "Current company",
        "current company, co, coy, company number, company no, current co, old company, "
        "previous company, prev company",
        "The current company's number or name. Blank for someone who has none yet.",
        "other",
    ),
    "gender": StandardField("Gender", "sex, m/f", "M, F or any other value.", "category"),
    "race": StandardField(
        "Race",
        "race/ethnicity, ethnicity, ethnic group",
        "Any values. Only people with the confidential permission see them.",
        "category",
    ),
    "aom": StandardField(
        "AOM (academic rank)",
        "academic order of merit, academic rank, aom rank, aom score",
        "Academic rank. Blank if unknown.",
        "score",
    ),
    "mom": StandardField(
        "MOM (military rank)",
        "military order of merit, military rank, mom rank, mom score",
        "Military rank. Blank if unknown.",
        "score",
    ),
    "prt": StandardField(
        "PRT (fitness score)",
        "prt score, physical readiness test, fitness score, fitness",
        "Fitness score. Blank if unknown.",
        "score",
    ),
    "sports": StandardField(
        "Sports",
        "sport, varsity sports, varsity sport",
        "Names separated by semicolons, as in Track; Wrestling.",
        "other",
    ),
    "task_force": StandardField("Task force", "task force member, tf"),
    "prior_service": StandardField(
        "Prior service", "prior enlisted, prior svc, prior military service"
    ),
    "sapr_guide": StandardField("SAPR guide", "sapr, sapr guides"),
    "international": StandardField("International", "international student, intl, intl student"),
    "stay_in_battalion": StandardField(
        "Stay in battalion", "same battalion, stay in bn, remain in battalion, battalion tie"
    ),
    "home_zip": StandardField(
        "Home ZIP code",
        "home zip code, zip code, zip, home postal code, postal code, postcode",
        "The US ZIP code of the home town.",
        "category",
    ),
    "former_companies": StandardField(
        "Former companies", "past companies, earlier companies", hint="", kind="other"
    ),
}
