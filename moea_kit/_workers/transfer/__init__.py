"""Giving a worker its own copy of a value, and of the user's modules as they are in memory.

cloudpickle alone would not do. It gives a function other globals than its module's, gives each
closure its own copy of a shared variable, and gives all of a process's threads the same classes.
"""
