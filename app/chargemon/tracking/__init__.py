"""The one account of what each charger is doing. Everything that the user sees follows it.

Readings and outages go into a `Tracker`, and a frozen `Situation` comes out. There is no clock,
thread or file here, so a live charger, a replay and an import all give the same result.

Five rules decide nearly everything:

1. A change is believed once a later report confirms it (reports.py).
2. A slot holds a cell only if it says something that a cell could cause (`decode`, and reports.py
   for what takes more than one report to know).
3. Time with no link is unwatched, and over more than a minute of it no charge is counted (stay.py).
4. When in doubt, it is another cell, and cells with different names are never one (identity.py).
5. Each charger is judged alone, unless it has plainly moved to another port (tracker.py).
"""
