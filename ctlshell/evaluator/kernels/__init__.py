"""Kernels: a formula that runs often is compiled again, for the sizes and classes that it meets."""
