"""Where things are in a compendium's folder."""

from pathlib import Path

OUTPUT_VARIABLE = "FISHLIB_OUTPUT"  # tells a notebook where its tables and figures go


def find_root() -> Path:
    """The nearest folder, from the working one upward, that holds a Snakefile."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "Snakefile").is_file():
            return folder
    raise ValueError(f"{Path.cwd()} is not inside a compendium: no Snakefile is here or above")


def notebook_of(name: str, root: Path = Path()) -> Path:
    folder = root / "notebooks"
    found = sorted([*folder.glob(f"{name}_*.ipynb"), *folder.glob(f"{name}.ipynb")])
    if len(found) != 1:
        raise ValueError(f"{name!r} needs one notebook {name}_<topic>.ipynb, but has {len(found)}")
    return found[0]


def files_in(*paths: str | Path) -> list[str]:
    """The files at or under some paths, less hidden ones, editors' locks and cached bytecode."""
    found = []
    for path in map(Path, paths):
        if not path.is_dir():
            found.append(str(path))
        for file in sorted(path.rglob("*")):
            parts = file.relative_to(path).parts
            if file.is_file() and not any(part.startswith((".", "~$", "__pyc")) for part in parts):
                found.append(str(file))
    return found
