"""What is printed: the report of a period, and the record of one survey."""
