"""A paper's numbers: read, matched with ours, and judged."""
