"""Write a synthetic class as roster.csv, pairs.csv and rules.toml."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path

from scenarios.management.on_files import Exit, disk, inputs, terminal
from scenarios.synthetic import Recipe, class_files, generate
from solver import InputError


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", help="is created if need be")
    add("--year", type=int, help="the class year; default: %(default)s")
    add("--students", metavar="N", type=int, help="default: the paper's company sizes")
    add("--companies", metavar="N", type=inputs.company_count, help="default: %(default)s")
    add("--couples", metavar="N", type=int, help="default: %(default)s")
    add("--ties", metavar="N", type=int, help="students tied to their battalion; %(default)s")
    add("--intake", action="store_true", help="newcomers, with no company and no MOM")
    add("--tight", action="store_true", help="narrow tolerances")
    add("--seed", metavar="N", type=int, help="one seed gives one class")
    parser.set_defaults(**{field.name: field.default for field in fields(Recipe)})


def run(arguments: Namespace) -> int:
    synthetic = generate(Recipe(**{f.name: getattr(arguments, f.name) for f in fields(Recipe)}))
    folder = Path(arguments.folder)
    files = {folder / name: data for name, data in class_files(synthetic, arguments.tight).items()}
    for path, data in files.items():
        if path.exists() and disk.read(str(path)) != data:
            raise InputError(f"{path} exists and would be lost. Choose another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot create {folder}: {error.strerror}. Choose another.") from None
    for path, data in files.items():
        disk.write(str(path), data)
    roster, pairs, rules = files
    terminal.say(
        f"Wrote {len(synthetic.students):,} synthetic students to {folder}. Now try:",
        f"  brp solve {roster} --pairs {pairs} --rules {rules} --goal alike"
        f" --out {folder / 'plan.csv'}",
    )
    return Exit.OK
