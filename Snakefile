"""Data files become executed notebooks, tables, figures and the ledger: see docs/pipeline.md."""

import shlex
import sys

from fishlib.pipeline.plan import Plan
from fishlib.pipeline.project import files_in, lock


configfile: "config.yaml"


try:
    plan = Plan(config)
except ValueError as error:
    raise WorkflowError(f"Bad configuration: {error}") from None

STEP = f"{shlex.quote(sys.executable)} -m fishlib.pipeline"
BUILD = plan.build


wildcard_constraints:
    name="|".join(plan.notebooks),
    study=r"[\w-]+",


localrules:
    publish,
    ledger,
    site,
    refresh,


onstart:
    lock()


rule all:
    input:
        plan.targets(),


include: "rules/notebooks.smk"
include: "rules/studies.smk"
