"""Finds the precision at which `solver.kernel.asymptotics` decides a law, and spells true laws."""
