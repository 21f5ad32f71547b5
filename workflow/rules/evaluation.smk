rule describe:
    """Summarise and test the features of one study on one data set."""
    input:
        jobs.describe.inputs,
    output:
        directory(layout.STATISTICS),
    threads: 1
    resources:
        mem_mb=jobs.describe.memory,
        runtime=jobs.describe.runtime,
    params:
        order=jobs.describe.order,
    script:
        "../scripts/describe.py"


rule score:
    """Score and rank the predictions of one study on one data set."""
    input:
        jobs.score.inputs,
    output:
        directory(layout.SCORES),
    threads: 1
    resources:
        mem_mb=jobs.score.memory,
        runtime=jobs.score.runtime,
    params:
        order=jobs.score.order,
    script:
        "../scripts/score.py"


rule tables:
    """Join the parts of each table, and judge the published claims."""
    input:
        jobs.tables.inputs,
    output:
        session.table_files,
    threads: 1
    resources:
        mem_mb=jobs.tables.memory,
        runtime=jobs.tables.runtime,
    params:
        order=jobs.tables.order,
    script:
        "../scripts/tables.py"
