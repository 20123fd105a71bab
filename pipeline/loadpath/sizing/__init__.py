"""Handbook formulas for shafts, rods, pins, hubs, bearings, rod ends and the motor."""
