"""Problems: the built-in suites, and other libraries' collections.

They are reached through `moea_kit.get_problem`, `from_pymoo` and `from_pygmo`.
"""
