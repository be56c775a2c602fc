"""Stage 2: where the table is, which way it runs, its header and its periods."""
