"""Computes the rows of the result tables. It needs no Snakemake."""
