"""A report or a reading as JSON and as words, and a report from hex."""
