"""What both programs share and that is not about chargers."""
