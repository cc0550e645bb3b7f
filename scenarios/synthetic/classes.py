"""Draws a class: its students, their companies and its couples."""

from collections import Counter
from dataclasses import dataclass
from random import Random

from scenarios.files.limits import CLASS_YEARS
from scenarios.synthetic import mix
from solver.errors import InputError
from solver.problem import COMPANIES_PER_BATTALION, Pair
from solver.student import Student
from solver.validation import MAX_STUDENTS

RANK_AGREEMENT = 0.7
ATTRITION = 0.01
PRT_SPREAD = 7.5


@dataclass(frozen=True)
class Recipe:
    """Odd years are like the paper's class of 2023, and even years like its class of 2024.

    Without `students`, companies have the paper's sizes. `ties` students must stay in their
    battalion. An `intake` has no companies and no MOM yet.
    """

    year: int = 2023
    students: int | None = None
    companies: int = 30
    couples: int = 25
    ties: int = 14
    intake: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        students = self.companies if self.students is None else self.students
        if not 2 <= self.companies <= students <= MAX_STUDENTS:
            raise InputError(
                f"Ask for two companies or more, a student for each, and at most {MAX_STUDENTS:,}."
            )
        if self.year not in CLASS_YEARS or min(self.couples, self.ties) < 0:
            raise InputError("Give a year such as 2027, and 0 or more couples and ties.")


@dataclass(frozen=True)
class SyntheticClass:
    year: int
    students: tuple[Student, ...]
    pairs: tuple[Pair, ...]
    companies: tuple[int, ...]


def international_companies(year: int, companies: tuple[int, ...]) -> tuple[int, ...]:
    """Every other company, so that two classes in a row have one such student in each."""
    return tuple(company for company in companies if company % 2 == year % 2)


def generate(recipe: Recipe = Recipe()) -> SyntheticClass:
    random = Random(f"{recipe.year}/{recipe.seed}")
    paper = mix.CLASS_OF_2023 if recipe.year % 2 else mix.CLASS_OF_2024
    companies = tuple(range(1, recipe.companies + 1))
    placed = _placements(recipe, paper)
    columns = _categories(random, paper, len(placed)) | _scores(random, paper, len(placed))
    columns |= _flags(random, recipe, placed, international_companies(recipe.year, companies))
    columns["home_zip"] = [_home_zip(random, abroad) for abroad in columns["international"]]
    if recipe.intake:
        columns["mom"] = [""] * len(placed)
    sports = _sports(random, columns["gender"])
    numbers = random.sample(range(1, len(placed) + 1), len(placed))
    digits = max(4, len(str(len(placed))))
    students = [
        Student(
            alpha=f"{recipe.year % 100:02}{number:0{digits}}",
            company=None if recipe.intake else placed[i],
            values={name: column[i] for name, column in columns.items()},
            sports=sports[i],
            name=f"Synthetic {recipe.year % 100:02}-{number:0{digits}}",
        )
        for i, number in enumerate(numbers)
    ]
    students.sort(key=lambda student: student.alpha)
    return SyntheticClass(
        recipe.year, tuple(students), _couples(random, recipe, students), companies
    )


def _placements(recipe: Recipe, paper: mix.PaperClass) -> list[int]:
    """Each student's company, in company order, with sizes in the paper's proportions."""
    sizes = [paper.sizes[i % len(paper.sizes)] for i in range(recipe.companies)]
    places = [company for company, size in enumerate(sizes, 1) for _ in range(size)]
    count = recipe.students or len(places)
    return [places[(2 * i + 1) * len(places) // (2 * count)] for i in range(count)]


def _categories(random: Random, paper: mix.PaperClass, count: int) -> dict[str, list[str]]:
    # Dealt evenly, as the academy had done: its companies differ little in their share of men.
    genders = [
        "M" if round((i + 1) * paper.men) > round(i * paper.men) else "F" for i in range(count)
    ]
    white = round(paper.white * count)
    others = random.choices(list(mix.OTHER_RACES), list(mix.OTHER_RACES.values()), k=count - white)
    return {"gender": genders, "race": random.sample(["White"] * white + others, count)}


def _scores(random: Random, paper: mix.PaperClass, count: int) -> dict[str, list[str]]:
    academic = [random.gauss(0, 1) for _ in range(count)]
    military = [RANK_AGREEMENT * (merit + random.gauss(0, 1)) for merit in academic]
    # Scores stop at 100, which pulls their average down a little.
    fitness = (random.gauss(paper.prt + 0.4, PRT_SPREAD) for _ in range(count))
    return {
        "aom": _ranks(random, academic),
        "mom": _ranks(random, military),
        "prt": [f"{round(min(100, max(60, score)), 1):g}" for score in fitness],
    }


def _ranks(random: Random, merits: list[float]) -> list[str]:
    """Ranks with gaps, as students who have left make. Otherwise the average would be round."""
    held = sorted(random.sample(range(1, round(len(merits) * (1 + ATTRITION)) + 1), len(merits)))
    order = sorted(range(len(merits)), key=merits.__getitem__)
    ranks = dict(zip(order, held, strict=True))
    return [str(ranks[index]) for index in range(len(merits))]


def _flags(
    random: Random, recipe: Recipe, placed: list[int], hosts: tuple[int, ...]
) -> dict[str, list[str]]:
    everyone = range(len(placed))
    shuffled = random.sample(everyone, len(placed))
    chosen = {
        flag: set(random.sample(everyone, round(share * len(placed))))
        for flag, share in mix.FLAG_SHARES.items()
    }
    one_of_each = {placed[i]: i for i in shuffled}
    chosen["international"] = {one_of_each[c] for c in hosts if c in one_of_each}
    free = [i for i in shuffled if i not in chosen["international"] and not recipe.intake]
    chosen["stay_in_battalion"] = _ties(recipe, placed, free)
    return {flag: ["yes" if i in who else "no" for i in everyone] for flag, who in chosen.items()}


def _ties(recipe: Recipe, placed: list[int], candidates: list[int]) -> set[int]:
    """Who must stay in their battalion: few enough per company that no pair is forced."""
    widths = Counter(index // COMPANIES_PER_BATTALION for index in range(recipe.companies))
    taken: Counter[int] = Counter()
    tied = []
    for i in candidates:
        taken[placed[i]] += 1
        if taken[placed[i]] < widths[(placed[i] - 1) // COMPANIES_PER_BATTALION]:
            tied.append(i)
    return set(tied[: recipe.ties])


def _home_zip(random: Random, international: str) -> str:
    if international == "yes":
        return random.choice(mix.FOREIGN_CODES)
    military = random.random() < mix.MILITARY_SHARE
    return random.choice(mix.MILITARY_ZIPS if military else mix.HOME_ZIPS)


def _sports(random: Random, genders: list[str]) -> list[tuple[str, ...]]:
    sports: list[tuple[str, ...]] = [()] * len(genders)
    for team, (per_thousand, gender) in mix.TEAMS.items():
        free = [i for i, own in enumerate(genders) if not sports[i] and gender in ("", own)]
        for i in random.sample(free, round(per_thousand * len(genders) / 1000)):
            sports[i] = (team,)
    return sports


def _couples(random: Random, recipe: Recipe, students: list[Student]) -> tuple[Pair, ...]:
    single = random.sample(students, len(students))
    pairs = [
        Pair(first.alpha, second.alpha)
        for first, second in zip(single[::2], single[1::2], strict=False)
        # With two companies, two who leave the same one must arrive together.
        if recipe.companies > 2 or recipe.intake or first.company != second.company
    ]
    return tuple(pairs[: recipe.couples])
