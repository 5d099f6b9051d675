"""The inner loop of the simulation, in the part of Python that Numba compiles."""
