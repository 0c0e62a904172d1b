"""The HT45F85x0 protection board for three to eight lithium cells."""
