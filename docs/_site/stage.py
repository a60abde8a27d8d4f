"""Gather the sources of the site in one folder: ``python stage.py FOLDER``.

The pages keep their places in the repository, so that their links work in both. What only Sphinx
needs is added here, and the Markdown stays plain.
"""

import os
import re
import shutil
import sys
from pathlib import Path

import api_reference
import gallery

ROOT = Path(__file__).parents[2]

TOP = {
    "Start": "start",
    "Guides": "guides",
    "Examples": "examples/index",
    "R": "r-package",
    "Reference": "reference",
    "API": "api/index",
    "Evidence": "evidence/index",
    "Development": "development",
}
# Each of these lists its pages in the first column of its tables.
SECTIONS = ["start", "reference", "guides", "examples/index", "evidence/index"]


def place(path: Path) -> Path:
    """Where a file of the repository goes in the site."""
    first, *rest = path.relative_to(ROOT).parts
    new = Path({"docs": "", "vignettes": "examples"}.get(first, first), *rest)
    if new.name == "README.md":
        return new.with_name("index.md")
    return new.with_suffix(".md") if first == "vignettes" and new.suffix == ".py" else new


def with_site_links(text: str, source: Path) -> str:
    def moved(link: re.Match[str]) -> str:
        target = Path(os.path.normpath(source.parent / link[1]))
        if target == source or not target.exists():  # a download, or a figure of the gallery
            return link[0]
        return f"]({Path(os.path.relpath(place(target), place(source).parent)).as_posix()}"

    return re.sub(r"\]\(([^):#\s]+)(?=[)#])", moved, text)


def add_contents(page: Path, entries: list[str]) -> None:
    with page.open("a", encoding="utf-8") as file:
        file.write("\n".join(["\n```{toctree}\n:hidden:\n", *entries, "```\n"]))


def add_navigation(site: Path) -> None:
    """A page that no section lists goes last in the guides, or in the index of its own folder."""
    pages = {page.relative_to(site).with_suffix("").as_posix() for page in site.rglob("*.md")}
    pages -= {"index", *TOP.values()}
    for section in SECTIONS:
        page, folder = site / f"{section}.md", section[: section.find("/") + 1]
        links = re.findall(
            r"^(?:\| |- .*?\) )\[(.*?)\]\(([\w-]+)\.md\)", page.read_text("utf-8"), re.M
        )
        listed = {folder + name: title for title, name in links if folder + name in pages}
        pages -= listed.keys()
        is_last = section not in ("start", "reference")
        rest = {name for name in pages if is_last and name[: name.find("/") + 1] == folder}
        pages -= rest
        titled = [f"{title} </{name}>" for name, title in listed.items()]
        add_contents(page, titled + [f"/{name}" for name in sorted(rest)])
    add_contents(site / "index.md", [f"{title} <{page}>" for title, page in TOP.items()])


def main(site: Path) -> None:
    shutil.rmtree(site, ignore_errors=True)
    skipped = shutil.ignore_patterns("_site", "__pycache__", "*.md", "demo.py")
    shutil.copytree(ROOT / "docs", site, ignore=skipped)
    shutil.copytree(ROOT / "vignettes", site / "examples", ignore=skipped)

    sources = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("vignettes/**/*.md")]
    texts = {source: source.read_text("utf-8") for source in sources}
    index = ROOT / "vignettes" / "README.md"
    texts[index] = gallery.as_cards(texts[index])
    for script in sorted(site.glob("examples/*.py")):
        source = ROOT / "vignettes" / script.name
        texts[source] = gallery.write_page(source, script.parent)
    for source, text in texts.items():
        (site / place(source)).write_text(with_site_links(text, source), "utf-8")
    add_navigation(site)

    (site / "api").mkdir()
    for name, text in api_reference.pages():
        (site / "api" / name).write_text(text, "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
