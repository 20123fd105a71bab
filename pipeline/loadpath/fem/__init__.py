"""Elements, assembly, supports, loads, and the linear and eigenvalue solvers."""
