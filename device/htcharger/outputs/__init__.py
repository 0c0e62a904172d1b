"""What `vcharger simulate` makes of a scenario: a timeline, JSON, CSV and a plot."""
