"""Files in, files out: the steps that DVC and `loadpath run` both call."""
