"""The functions behind `solver.__all__`."""
