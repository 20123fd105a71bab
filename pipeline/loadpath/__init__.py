"""Tells a machine designer whether each part of a moving machine will hold."""

__version__ = "0.1.0"
