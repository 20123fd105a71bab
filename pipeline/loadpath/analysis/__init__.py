"""Static, modal and transient analyses, each of which gives a Response."""
