"""Stage 3: which columns are costs, income, resale values or the price."""
