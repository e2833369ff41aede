"""For people's own data: it reads their files, and makes choices for them.

It builds on the methods in `harmonic_extension`, through whose names most of it is used.
"""
