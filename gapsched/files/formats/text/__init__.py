"""Tables in plain text: CSV and its kin, and what programs print."""
