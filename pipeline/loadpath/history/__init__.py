"""Load histories and the files that hold them."""
