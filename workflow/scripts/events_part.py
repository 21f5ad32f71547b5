from ictalbench.pipeline.runner import run_job
from ictalbench.pipeline.stages.events_part import run

run_job(run, snakemake)
