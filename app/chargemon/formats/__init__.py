"""A report or a reading as JSON and as words, and reports from pasted text."""
