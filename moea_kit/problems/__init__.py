"""Problems: the built-in suites, users' functions, and other libraries' collections.

They are reached through `moea_kit.get_problem`, `FunctionProblem`, `from_pymoo` and `from_pygmo`.
"""
