"""Stage 2, one value: the forms of numbers, dates, units and zones. Add a new form here."""
