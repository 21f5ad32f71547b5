# Runs the studies in config/studies, and writes results/report.html.
# The same as workflow/Snakefile, which is where the workflow catalog looks.


include: "workflow/rules/common.smk"


rule all:
    input:
        layout.REPORT,
        session.table_files,
