usage:
  mandatory-flags:
    desc: >-
      Install the ictalbench package into the environment that runs Snakemake. The Snakefile
      imports it, so the rules have no environments of their own.
    flags:
  software-stack-deployment:
    conda: false
    singularity: false
    singularity+conda: false
  report: true
