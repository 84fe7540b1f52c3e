"""Where things are in a compendium's folder."""

import hashlib
import os
from pathlib import Path

OUTPUT_VARIABLE = "FISHLIB_OUTPUT"  # tells a notebook where its tables and figures go


def find_root() -> Path:
    """The nearest folder, from the working one upward, that holds a Snakefile."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "Snakefile").is_file():
            return folder
    raise ValueError(f"{Path.cwd()} is not inside a compendium: no Snakefile is here or above")


def lock() -> None:
    """Refuse a second run in this folder. The system frees the lock however the process ends."""
    import fcntl

    Path("build").mkdir(exist_ok=True)
    try:
        fcntl.flock(os.open("build/lock", os.O_CREAT | os.O_RDWR), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise SystemExit("Another run of snakemake is at work in this folder.") from None
    except OSError:
        pass  # some network file systems have no locks


def notebook_of(name: str, root: Path = Path()) -> Path:
    folder = root / "notebooks"
    found = sorted([*folder.glob(f"{name}_*.ipynb"), *folder.glob(f"{name}.ipynb")])
    if len(found) != 1:
        raise ValueError(f"{name!r} needs one notebook {name}_<topic>.ipynb, but has {len(found)}")
    return found[0]


def checksum(path: str | Path) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_in(*paths: str | Path) -> list[str]:
    """The files at or under some paths, less hidden ones, editors' locks and cached bytecode."""
    found = []
    for path in map(Path, paths):
        if not path.is_dir():
            found.append(str(path))
        for file in sorted(path.rglob("*")):
            parts = file.relative_to(path).parts
            if file.is_file() and not any(
                part.startswith((".", "~$", "__pyc", "_project")) for part in parts
            ):
                found.append(str(file))
    return found
