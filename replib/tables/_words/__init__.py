"""What a cell says, wherever it stands: a number, a period, a header or a labelled figure."""
