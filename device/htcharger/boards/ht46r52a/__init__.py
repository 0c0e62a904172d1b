"""The HT46R52A one-cell NiMH charger of Holtek HA0084T."""
