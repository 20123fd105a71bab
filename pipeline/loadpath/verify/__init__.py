"""Published benchmarks, solved through the meshing and solving code that users get."""
