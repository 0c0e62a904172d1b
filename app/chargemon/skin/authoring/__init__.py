"""An author's tools: the starter, the checks, the preview sheet and screenshot tests."""
