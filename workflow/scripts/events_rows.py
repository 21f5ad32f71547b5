from ictalbench.pipeline.runner import run_job
from ictalbench.pipeline.stages.events_rows import run

run_job(run, snakemake)
