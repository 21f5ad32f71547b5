rule classify:
    """Predict out of fold. An axis that is not in `fan_out` has the wildcard `_`."""
    input:
        plan.classify.inputs,
    output:
        layout.PREDICTIONS,
    priority: 20
    threads: plan.classify.threads
    resources:
        mem_mb=plan.classify.memory,
        runtime=plan.classify.runtime,
        gpu=plan.classify.gpus,
    params:
        job=plan.classify.settings,
        code=plan.classify.code,
    script:
        "../scripts/classify.py"


rule transfer:
    """Train on some data sets, and test on another."""
    input:
        plan.transfer.inputs,
    output:
        directory(layout.TRANSFER),
    priority: 20
    threads: plan.transfer.threads
    resources:
        mem_mb=plan.transfer.memory,
        runtime=plan.transfer.runtime,
        gpu=plan.transfer.gpus,
    params:
        job=plan.transfer.settings,
        code=plan.transfer.code,
    script:
        "../scripts/transfer.py"
