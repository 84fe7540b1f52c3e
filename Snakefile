"""Data files become executed notebooks, tables, figures and the ledger: see docs/pipeline.md."""

from fishery_compendium.pipeline import fork_server, supervise
from fishery_compendium.pipeline.command_line import step_command, with_study_as_typed
from fishery_compendium.pipeline.plan import Plan


configfile: "config.yaml"


try:
    supervise.refuse_deployment(workflow.deployment_settings.deployment_method)
    config_files = ["config.yaml", *workflow.overwrite_configfiles]
    plan = Plan(with_study_as_typed(config, workflow.config_settings.config_args, config_files))
except ValueError as error:
    raise WorkflowError(f"Bad configuration: {error}") from None

STEP = step_command()
COLD_STEP = step_command(warm=False)
WARM_RULES = ("execute", "draws", "study")  # two such jobs make a fork server worth its start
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
    supervise.start()
    if workflow.local_exec:
        supervise.lift_rate_limit(workflow)
    long_jobs = [job for job in workflow.dag.needrun_jobs() if job.name in WARM_RULES]
    if workflow.local_exec and len(long_jobs) > 1:
        fork_server.start()


onerror:
    supervise.repeat_failures()


rule all:
    input:
        plan.targets(),
    message:
        "Everything is up to date"


include: "rules/notebooks.smk"
include: "rules/studies.smk"
