"""Reproduce the tables and figures of the paper, and print the tables as Markdown."""

import argparse
from pathlib import Path

from validation.images import save
from validation.paper import figures, tables
from validation.paper.boundedness import boundedness_table
from validation.paper.designs import STUDIES, Study
from validation.paper.simulation import simulate
from validation.reporting import machine, markdown


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m validation.paper", description=__doc__)
    parser.add_argument("--figures", type=Path, default=Path("build/paper"), help="their folder")
    parser.add_argument("--jobs", type=int, default=-1, help="processes; by default one a core")
    parser.add_argument("--repetitions", type=int, help="of each design, for a quick look")
    options = parser.parse_args(arguments)
    if options.repetitions is not None and options.repetitions < 3:
        parser.error("--repetitions must be at least 3, to give Monte Carlo errors")
    print(machine())
    _show("## Table 1: power-boundedness", markdown(boundedness_table(), ".4g"))
    save(figures.surfaces(), options.figures / "paper-surfaces.png")
    for study in STUDIES:
        sized = study._replace(repetitions=options.repetitions or study.repetitions)
        _reproduce(sized, options.figures, options.jobs)
    _show(f"The figures are in {options.figures}.")


def _reproduce(study: Study, folder: Path, n_jobs: int) -> None:
    fits = {design.label: simulate(study, design, n_jobs) for design in study.designs}
    _show(
        f"## {study.title}",
        f"Clayton {study.theta:g}, n = {study.rows:,}; {study.repetitions:,} repetitions against "
        f"the paper's {study.designs[0].printed.repetitions}.",
        markdown(tables.comparison(study, fits)),
        tables.warning_counts(fits),
    )
    if study.name == "dimensions":
        _show("## The headline", markdown(tables.headline(study, fits)))
    if study.name == "selection":
        _show("## How often each power is chosen", markdown(tables.chosen_powers(fits), ".0%"))
    save(figures.distributions(study, fits), folder / f"paper-{study.name}.png")


def _show(*paragraphs: str) -> None:
    print("", "\n\n".join(paragraphs), sep="\n", flush=True)


if __name__ == "__main__":
    main()
