"""What a piece of text means: a number, a date, a category or JSON."""
