"""The HT46R47 two-slot charger of Holtek HA0052S."""
