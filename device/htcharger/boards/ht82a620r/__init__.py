"""The two-slot USB charger of Holtek HA0275T."""
