"""Compiling and caching kernels, SIMD lanes, and samplers. It knows no model."""
