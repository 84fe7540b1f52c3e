"""Users' studies in the pipeline: their safe names, and the jobs that each needs."""

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from fishlib.files.parts import find_parts
from fishlib.pipeline.project import checksum, files_in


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


class StudyJobs:
    """Nothing here fails on a broken study: its own job says what is wrong, and stops no other."""

    def __init__(
        self,
        paths: dict[str, Path],
        defaults: dict[str, Any],
        overrides: dict[str, Any],
        per_job: int,
    ) -> None:
        self.paths, self.overrides, self.per_job = paths, overrides, per_job
        self.total, self.seed = ((defaults | overrides).get(name, 0) for name in ("draws", "seed"))
        if per_job < 1 or min(self.total, self.seed) < 0:
            raise ValueError("draws_per_job must be positive, and draws and seed not negative")

    def path(self, study: str) -> str:
        return str(self.paths[study].absolute())

    def fingerprint(self, study: str) -> list[str]:
        """What reruns a study. Its files cannot be inputs: their names may look like wildcards."""
        with suppress(OSError):
            return [f"{Path(file).name} {checksum(file)}" for file in files_in(self.paths[study])]
        return []

    def draws(self, study: str) -> list[str]:
        """The pieces of a study's bootstrap, named by their first and last draws."""
        with suppress(ValueError, OSError):
            if "series" in find_parts(self.paths[study])[0]:
                firsts = range(0, self.total, self.per_job)
                pieces = ((first, min(first + self.per_job, self.total) - 1) for first in firsts)
                return [f"build/draws/{study}/{first}-{last}.json" for first, last in pieces]
        return []

    def parameters(self, study: str) -> str:
        own = {"study_path": self.path(study), "saved_draws": " ".join(self.draws(study))}
        return json.dumps(self.overrides | own, sort_keys=True)

    def memory(self, study: str) -> int:
        """Megabytes to ask a cluster for. Tables take far more room in memory than on disk."""
        files = filter(Path.is_file, map(Path, files_in(self.paths[study])))
        return 2000 + sum(file.stat().st_size for file in files) // 10**4
