"""Plumbing with no mathematics in it: types, threads, SIMD, memory and files."""
