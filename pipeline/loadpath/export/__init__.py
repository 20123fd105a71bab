"""Models and results in other programs' formats."""
