"""Text that Snakemake would misread on its way from a command line, or to one."""

import shlex
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from fishery_compendium.pipeline.warm import COMMAND as WARM_COMMAND


def step_command(warm: bool = True) -> str:
    """Return the start of each rule's shell command, in which Snakemake fills in any braces.

    A `warm` step waits for the run's fork server, if it has one, and then need import nothing.
    """
    start = WARM_COMMAND if warm else [sys.executable, "-m"]
    command = shlex.join([*start, "fishery_compendium.pipeline"])
    return command.replace("{", "{{").replace("}", "}}")


def with_study_as_typed(
    config: Mapping[str, Any], arguments: Iterable[str], files: Iterable[str | Path]
) -> dict[str, Any]:
    """Return the configuration, with `study` as the text that its user typed.

    Snakemake and YAML read `2024_25` as the number 202425, and `2024.10` as 2024.1. So a study
    that is not text is looked up again: in the configuration `files`, and then in the `arguments`
    of `--config`. As in Snakemake, the last to name it wins.
    """
    study = config.get("study")
    if study is None or isinstance(study, str):
        return dict(config)
    for file in filter(Path.is_file, map(Path, files)):
        as_text = yaml.load(file.read_bytes(), Loader=yaml.BaseLoader) or {}
        study = as_text.get("study", study)
    for argument in arguments:
        key, _, value = argument.partition("=")
        if key == "study":
            study = value
    return {**config, "study": study}
