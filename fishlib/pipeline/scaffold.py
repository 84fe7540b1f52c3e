"""Lay out a compendium in a folder of its own, from the files that ship with the package."""

import json
import shutil
import tomllib
from importlib.metadata import distribution
from pathlib import Path

from fishlib.pipeline.project import files_in

PACKAGE = Path(__file__).parents[1]


def shipped_files() -> dict[Path, Path]:
    """Each file by its place in a project. A wheel has copies, and a checkout the originals."""
    root = PACKAGE / "_project"
    tops = [root]
    if not root.is_dir():
        root = PACKAGE.parent
        settings = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))
        tops = [
            root / top
            for top in settings["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
        ]
    return {Path(file).relative_to(root): Path(file) for file in files_in(*tops)}


def lay_out(folder: Path) -> None:
    """Write nothing at all if any file is in the way."""
    files = shipped_files()
    for place in files:
        blocked = [p for p in (folder / place).parents if p.exists() and not p.is_dir()]
        if blocked or (folder / place).exists() or (folder / place).is_symlink():
            raise ValueError(
                f"{(blocked or [folder / place])[0]} exists already, so nothing was written"
            )
    for place, original in files.items():
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(original, folder / place)
    environment = folder / "environment.yml"
    environment.write_text(environment.read_text().replace("-e .", _requirement()))


def _requirement() -> str:
    """Where this package came from. Its bare name would send pip to an index that lacks it."""
    origin = json.loads(distribution("fishery-compendium").read_text("direct_url.json") or "{}")
    url = origin.get("url", "file:///path/to/the/wheel")
    if git := origin.get("vcs_info"):
        url = f"git+{url}@{git['commit_id']}"
    return f"fishery-compendium @ {url}"
