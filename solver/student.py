from dataclasses import dataclass, field


@dataclass(frozen=True)
class Student:
    """`values` holds the roster's other columns as text: "90.5", "yes", "F", or "" if unknown.

    `home` is the latitude and longitude of the home town. `choices` are companies, best first.
    `earlier_groups` names each company of an earlier round, such as "2025 company 7": those who
    share a name count as old company-mates too.
    """

    alpha: str
    company: int | None = None
    values: dict[str, str] = field(default_factory=dict)
    sports: tuple[str, ...] = ()
    name: str = ""
    former_companies: tuple[int, ...] = ()
    home: tuple[float, float] | None = None
    choices: tuple[int, ...] = ()
    earlier_groups: tuple[str, ...] = ()
