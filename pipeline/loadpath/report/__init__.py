"""Pictures, plots, the HTML page and the terminal's table."""
