"""From a Response to peaks, checks and a verdict."""
