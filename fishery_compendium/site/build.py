"""Lay out the site's source from executed notebooks and their results, and run Sphinx on it."""

import json
import re
import shutil
import tempfile
from pathlib import Path
from typing import Any, TypedDict

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output
from sphinx.cmd.build import build_main

from fishery_advice.sheets.writing import to_latex
from fishery_compendium.project import listed_results
from fishery_compendium.site import pages
from fishery_compendium.site.pages import Notebook

FRONT = ("start", "summary")  # the first of these that a project has is the front page
FOLDED = {"hide-input", "parameters", "injected-parameters"}  # tags of code that starts folded
LINK = re.compile(r"\[(?P<text>[^\[\]]*)\]\((?P<target>[^)#\s]+)(?P<rest>[^)]*)\)")


class Entry(TypedDict):
    notebook: str  # the committed file, which names the page
    executed: str
    figures: str
    tables: str
    data: list[str]
    paper: bool


def build_site(entries: dict[str, Entry], ledger: Path, target: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        (source / "notebooks").mkdir(parents=True)
        _write_source(entries, ledger, source, site / "files")
        options = ["-q", "-c", str(Path(__file__).parent), "-d", str(Path(scratch, "cache"))]
        if build_main([*options, str(source), str(site)]):
            raise ValueError("Sphinx could not build the site: see site.log in the build's logs")
        shutil.copytree(site, target, dirs_exist_ok=True)


def _write_source(entries: dict[str, Entry], ledger: Path, source: Path, files: Path) -> None:
    """Write the pages for Sphinx into `source`, and what they offer to download into `files`."""
    executed = {name: nbformat.read(entry["executed"], 4) for name, entry in entries.items()}
    front = next((name for name in FRONT if name in entries), None)
    notebooks = {
        name: _describe(name, entry, executed[name], is_front=name == front)
        for name, entry in entries.items()
    }
    papers = [notebooks[name] for name in entries if entries[name]["paper"]]
    others = [each for each in notebooks.values() if each not in papers and each.name != front]
    docs = [page.stem for page in Path("docs").glob("*.md")]
    tree = pages.contents_tree(papers, others, docs)

    generated = {
        "results.md": pages.results(notebooks.values()),
        "provenance.md": pages.provenance(notebooks.values()),
        "api.rst": pages.api(),
    }
    if papers:
        generated["ledger.md"] = pages.ledger(ledger, notebooks)
        _copy_table(ledger, files / "tables/ledger.csv")
    if front:
        executed[front].cells.append(new_markdown_cell(tree))
    else:
        generated["index.md"] = pages.plain_front(notebooks.values()) + tree
    for file, text in generated.items():
        (source / file).write_text(text, encoding="utf-8")

    pages_by_file = {Path(entries[name]["notebook"]).name: notebooks[name].page for name in entries}
    for name, notebook in notebooks.items():
        _write_notebook(executed[name], notebook, source, pages_by_file)
        _copy_files(name, entries[name], files)
    shutil.copytree("docs", source / "docs")
    for page in (source / "docs").glob("*.md"):
        text = _relinked(page.read_text(encoding="utf-8"), "../", pages_by_file)
        page.write_text(text, encoding="utf-8")


def _describe(name: str, entry: Entry, executed: NotebookNode, is_front: bool) -> Notebook:
    lines = (
        line
        for cell in executed.cells
        if cell.cell_type == "markdown"
        for line in cell.source.splitlines()
    )
    title = next((line[2:] for line in lines if line.startswith("# ")), None)
    if title is None:
        executed.cells.insert(0, new_markdown_cell(f"# {name}"))
    listing = Path(entry["tables"], "contents.csv")
    header, *rows = pages.read_rows(listing) if listing.exists() else [[]]
    page = "index" if is_front else f"notebooks/{Path(entry['notebook']).stem}"
    contents = [dict(zip(header, row, strict=True)) for row in rows]
    return Notebook(name, page, title or name, entry["data"], contents)


def _write_notebook(
    executed: NotebookNode, notebook: Notebook, source: Path, pages_by_file: dict[str, str]
) -> None:
    """Fold bookkeeping and solutions, and put links to its files under each table and figure."""
    items = {item["name"]: item for item in notebook.contents}
    root = "../" * notebook.page.count("/")
    executed.cells = _merged(executed.cells)
    for cell in (cell for cell in executed.cells if cell.cell_type == "markdown"):
        cell.source = _relinked(cell.source, root, pages_by_file)
    for cell in (cell for cell in executed.cells if cell.cell_type == "code"):
        cell.metadata = _folding(cell)
        outputs = []
        for output in cell.outputs:
            outputs.append(output)
            if said := output.get("data", {}).get("text/markdown"):
                output.data["text/markdown"] = _relinked(said, root, pages_by_file)
            if item := items.get(output.get("metadata", {}).get("saved_as")):
                links = f'<p class="files">{pages.downloads(notebook.name, item, root)}</p>'
                outputs.append(new_output("display_data", {"text/html": links}))
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell.metadata["mystnb"]["image"] = {"alt": alt}
        cell.outputs = outputs
    (source / f"{notebook.page}.ipynb").write_text(json.dumps(executed), encoding="utf-8")


def _relinked(text: str, root: str, pages_by_file: dict[str, str]) -> str:
    """Markdown from `notebooks/` or `docs/`, with links that work on the site.

    `root` leads from its page to the site's root, where the front page has moved.
    A link to a notebook or another file of the project that the site lacks becomes text.
    """

    def moved(link: re.Match[str]) -> str:
        target = link["target"]
        if target.endswith(".ipynb") and "://" not in target:
            page = pages_by_file.get(Path(target).name)
            if page is None:
                return link["text"]
            target = f"{root}{page}.ipynb"
        elif target.startswith("../docs/"):
            target = root + target.removeprefix("../")
        elif target.startswith("../"):
            return link["text"]
        return f"[{link['text']}]({target}{link['rest']})"

    return LINK.sub(moved, text)


def _is_solution(cell: NotebookNode) -> bool:
    return "solution" in cell.metadata.get("tags", [])


def _is_bookkeeping(cell: NotebookNode) -> bool:
    tags = cell.metadata.get("tags", [])
    return cell.cell_type == "code" and not FOLDED.isdisjoint(tags) and not _is_solution(cell)


def _folding(cell: NotebookNode) -> dict[str, Any]:
    """The metadata that has MyST-NB fold a solution whole, and only the code of bookkeeping."""
    if _is_solution(cell):
        prompts = {"code_prompt_show": "Show the solution", "code_prompt_hide": "Hide the solution"}
        return {"tags": ["hide-cell"], "mystnb": prompts}
    if _is_bookkeeping(cell):
        return {"tags": ["hide-input"], "mystnb": {}}
    return {"tags": [], "mystnb": {}}


def _merged(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Join a folded cell that shows nothing to a folded neighbour, so that folds do not pile up."""
    joined: list[NotebookNode] = []
    for cell in cells:
        last = joined[-1] if joined else None
        if (
            last
            and _is_bookkeeping(last)
            and _is_bookkeeping(cell)
            and not (last.outputs and cell.outputs)
        ):
            last.source += f"\n\n{cell.source}"
            last.outputs += cell.outputs
        else:
            joined.append(cell)
    return joined


def _copy_files(name: str, entry: Entry, files: Path) -> None:
    (files / "figures" / name).mkdir(parents=True)
    for result in listed_results(Path(entry["tables"])):
        if result.endswith(".csv"):
            _copy_table(Path(entry["tables"], result), files / "tables" / name / result)
        else:
            shutil.copyfile(Path(entry["figures"], result), files / "figures" / name / result)
    for file in entry["data"]:
        copy = files / pages.published_as(file)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)


def _copy_table(table: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(table, copy)
    copy.with_suffix(".tex").write_text(to_latex(pages.read_rows(table)), encoding="utf-8")
