"""Stage 4: the exact amounts, in one unit, and an audit of every number left over."""
