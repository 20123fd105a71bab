"""Planar linkages: from links and joints to motion and joint forces."""
