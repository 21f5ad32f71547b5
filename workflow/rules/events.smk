rule events:
    """Detect seizures in whole recordings, leaving one subject out."""
    input:
        jobs.events.inputs,
    output:
        directory(layout.EVENTS),
    priority: 20
    threads: 1
    resources:
        mem_mb=jobs.events.memory,
        runtime=jobs.events.runtime,
    params:
        order=jobs.events.order,
    script:
        "../scripts/events.py"
