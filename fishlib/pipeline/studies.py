"""Users' studies in the pipeline: their safe names, and their bootstraps in pieces."""

import hashlib
import json
import re
from pathlib import Path

import numpy as np

from fishlib.assessment.bootstrap import LEVELS, Uncertainty, bootstrap
from fishlib.files.parts import find_parts
from fishlib.files.study import Study


def find_studies(given: object = None, root: Path = Path()) -> dict[str, Path]:
    """The study that was named, or else all in data/studies/, by names fit for a path."""
    if given is not None:
        if not Path(str(given)).expanduser().exists():
            raise ValueError(f"study: there is no folder or workbook {str(given)!r}")
        paths = [Path(str(given)).expanduser()]
    else:
        paths = [
            path
            for path in [root / "data/inrh", *sorted(root.glob("data/studies/*"))]
            if path.name[0] not in ".~"
            and (path.is_dir() or path.suffix.lower() in (".xlsx", ".xls", ".ods"))
        ]
    studies: dict[str, Path] = {}
    for path in paths:
        name = path.resolve().name if path.is_dir() else path.stem
        slug = re.sub(r"[^\w-]+", "-", name).strip("-")[:60]
        if not slug or slug.casefold() in map(str.casefold, studies):
            slug += "-" * bool(slug) + hashlib.sha256(bytes(path)).hexdigest()[:6]
        studies[slug] = path
    return studies


def has_series(path: Path) -> bool:
    try:
        return "series" in find_parts(path)[0]
    except (ValueError, OSError):
        return False  # the report's own job will say what is wrong, and stop no other


def save_draws(study_path: str, output: str, first: int, last: int, seed: int) -> None:
    study = Study(study_path)
    saved = None
    if study.fits:
        part = bootstrap(study._calibration, range(first, last + 1), seed, progress=True)
        saved = {
            "keys": list(part.estimate.index),
            "estimate": part.estimate.tolist(),
            "draws": dict(
                zip(part.draws.index.tolist(), part.draws.to_numpy().tolist(), strict=True)
            ),
            "failures": part.failures,
        }
    Path(output).write_text(json.dumps(saved), encoding="utf-8")


def load_draws(study: Study, files: list[Path]) -> Uncertainty:
    import pandas as pd

    parts = [json.loads(file.read_text(encoding="utf-8")) for file in files]
    keys = pd.MultiIndex.from_tuples(map(tuple, parts[0]["keys"]), names=LEVELS)
    rows = {int(k): row for part in parts for k, row in part["draws"].items()}
    values = np.reshape(list(rows.values()), (len(rows), len(keys)))
    return Uncertainty(
        pd.Series(parts[0]["estimate"], keys),
        pd.DataFrame(values, pd.Index(list(rows), int, name="draw"), keys),
        {int(k): reason for part in parts for k, reason in part["failures"].items()},
        pd.Series(study._calibration.limit, study.fishery.community.names),
    )
