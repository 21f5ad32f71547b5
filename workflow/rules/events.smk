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


rule events_rows:
    """Of a large database: gather the windows that the detectors train on."""
    input:
        jobs.events_rows.inputs,
    output:
        directory(layout.EVENT_ROWS),
    priority: 20
    threads: 1
    resources:
        mem_mb=jobs.events_rows.memory,
        runtime=jobs.events_rows.runtime,
    params:
        order=jobs.events_rows.order,
    script:
        "../scripts/events_rows.py"


rule events_part:
    """Of a large database: score some of the recordings with every detector."""
    input:
        jobs.events_part.inputs,
    output:
        directory(layout.EVENT_PART),
    priority: 20
    threads: 1
    resources:
        mem_mb=jobs.events_part.memory,
        runtime=jobs.events_part.runtime,
    params:
        order=jobs.events_part.order,
    script:
        "../scripts/events_part.py"
