"""The compendium's own notebooks, with their tables and figures."""


rule execute:
    input:
        notebook=lambda wildcards: plan.notebooks[wildcards.name],
        data=lambda wildcards: plan.data[wildcards.name],
        library=plan.library,
    output:
        notebook=f"{BUILD}notebooks/{{name}}.ipynb",
        results=directory(f"{BUILD}results/{{name}}"),
    params:
        lambda wildcards: plan.parameters(wildcards.name),
    log:
        f"{BUILD}logs/{{name}}.log",
    conda:
        "../environment.yml"
    resources:
        mem_mb=2000,
        runtime=10,
    message:
        "Running {input.notebook}"
    shell:
        f"{STEP} run {{input.notebook:q}} {{output:q}} {{params:q}} {{log:q}}"


# A step of its own, so that a notebook that fails cannot harm the committed results.
rule publish:
    input:
        rules.execute.output.results,
    output:
        [directory(folder) for folder in plan.published("{name}")],
    params:
        lost=lambda wildcards: plan.lost(wildcards.name),
    log:
        f"{BUILD}logs/publish-{{name}}.log",
    conda:
        "../environment.yml"
    shell:
        f"{STEP} publish {{input:q}} {{output:q}} 2> {{log:q}}"


rule ledger:
    input:
        expand(rules.execute.output.results, name=plan.papers),
    output:
        plan.ledger,
    log:
        f"{BUILD}logs/ledger.log",
    conda:
        "../environment.yml"
    shell:
        f"{STEP} gather {{output:q}} {{input:q}} 2> {{log:q}}"


rule site:
    input:
        plan.published(*plan.notebooks),
        expand(rules.execute.output.notebook, name=plan.notebooks),
        files_in("docs") if "summary" in plan.notebooks else [],
        ledger=plan.ledger,
    output:
        directory(f"{BUILD}site"),
    params:
        entries=lambda _: plan.site_entries(),
    log:
        f"{BUILD}logs/site.log",
    conda:
        "../environment.yml"
    message:
        "Building {output}/index.html"
    shell:
        f"{STEP} site {{params.entries:q}} {{input.ledger:q}} {{output:q}} 2> {{log:q}}"


rule refresh:
    input:
        plan.published(*plan.notebooks),
        plan.ledger,
        executed=lambda _: plan.to_refresh(),
    params:
        committed=list(plan.notebooks.values()),
    log:
        "build/logs/refresh.log",
    conda:
        "../environment.yml"
    shell:
        f"{STEP} refresh {{input.executed:q}} {{params.committed:q}}"


for name in plan.notebooks:

    rule:
        name:
            name
        input:
            plan.published(name),
            f"{BUILD}notebooks/{name}.ipynb",
