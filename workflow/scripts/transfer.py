from ictalbench.pipeline.runner import run_job
from ictalbench.pipeline.stages.transfer import run

run_job(run, snakemake)
