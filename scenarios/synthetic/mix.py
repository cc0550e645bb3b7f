"""What a class is made of. Sizes and shares follow the paper; teams and groups are estimates."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PaperClass:
    """Company sizes from the paper's Table 10, and averages from its Tables 1 and 2."""

    sizes: tuple[int, ...]
    men: float
    white: float
    prt: float


def _numbers(text: str) -> tuple[int, ...]:
    return tuple(map(int, text.split()))


CLASS_OF_2023 = PaperClass(
    _numbers(
        "37 35 38 37 38 35 37 38 39 36 39 40 40 36 33 37 38 39 33 36 37 36 36 35 35 37 34 38 33 35"
    ),
    men=0.740,
    white=0.694,
    prt=90.4,
)
CLASS_OF_2024 = PaperClass(
    _numbers(
        "39 35 37 38 39 42 36 39 38 40 40 39 40 38 40 39 39 39 39 39 40 39 40 39 38 40 38 39 37 40"
    ),
    men=0.697,
    white=0.715,
    prt=89.6,
)

OTHER_RACES = {"Hispanic": 30, "Asian": 25, "Black": 22, "Multiple": 20, "Other": 3}
FLAG_SHARES = {"task_force": 0.095, "prior_service": 0.056, "sapr_guide": 0.037}
TEAMS = {
    # name: (members in a thousand students, the gender that plays, or "" for any)
    "Football": (44, "M"),
    "Track": (39, ""),
    "Swimming & Diving": (22, ""),
    "Offshore Sailing": (19, ""),
    "Sprint Football": (17, "M"),
    "Heavyweight Crew": (15, "M"),
    "Lightweight Crew": (12, "M"),
    "Women's Crew": (15, "F"),
    "Men's Rugby": (15, "M"),
    "Women's Rugby": (11, "F"),
    "Men's Lacrosse": (14, "M"),
    "Women's Lacrosse": (11, "F"),
    "Wrestling": (12, "M"),
}

HOME_ZIPS = tuple(
    f"{code:05}"
    for code in _numbers(
        "2108 4101 6101 7102 12202 14201 15201 19102 21201 20850 22201 23502 23219 27601 29401 "
        "30303 32099 33122 32501 37201 35203 40202 43085 46201 48201 60601 53703 55401 68102 "
        "67202 74103 77002 75201 78701 80202 83702 59101 85003 87101 89501 92101 90001 95101 "
        "95811 97201 98101 99501 96813"
    )
)
MILITARY_ZIPS = ("09012", "96201")
FOREIGN_CODES = ("K1A 0B1", "SW1A 2AA", "100-0001", "1012 JS")
MILITARY_SHARE = 0.004
