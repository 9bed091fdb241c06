"""What a component may do beyond its protocol, and how that is found through any wrapper.

| Hook | Meaning |
|---|---|
| `observe(population, replacements, offspring, context)` | A variation adapts to each selection |
| `observe_start(evaluated, context)` | A variation sees every starting point, even beyond N |
| `observe_failed_start(x, context)` | And then those whose evaluation failed, if any did |
| `observe_added(evaluated, context)` | A variation sees points that are not of its last batch |
| `observe_pending(pending, failed, context)` | Which points still await values, and which failed |
| `slow_steps = True` | A step takes far longer than the loop's own work |
| `initial_data(points, context)` | Starting values, for the rows that lack its entries of `data` |
| `needs_progress = True` | It gets `context.progress` and `context.horizon` |
| `diagnostics()` | A dictionary of numbers, for the history and the report |
| `supply_result(population)` | The `Population` from which the result is taken |
| `has_preference` | True if a selection aims at a part of the front; False if a wrapper does not |
| `rows_follow_weights = True` | A selection keeps the point for weight i in row i |
| `row_weights` | Those weights (N, m), if they are not `pareto.weights(N, m)`. They may change |
| `needs_rows_to_follow_weights = True` | A learner is of no use otherwise |
| `memory_needed(batch, context)` | Its bytes at their peak, so that too large a run is refused |
| `settings_warning(given)` | A warning about the settings that a recipe has named, or None |
| `result_warning()` | A warning against taking the result now, or None |
| `acts_on` | A step is only for "permutations", "flags" or "choices" |

Hooks are looked up once, when a run is set up.

A wrapper is a component that holds others, its parts, in its attributes: directly, or in any nest
of lists, tuples and dictionaries. If it lacks a hook, its parts' hooks are used. If it has its own
`observe`, it passes the call on through `observer`. If it has none, each part is told of its own
children, which carry their origin through `take`, `join` and `changed`.
"""

from ._finding import diagnostics, find, needs_progress, parts, rows_follow_weights
from ._observing import observe_part, observer

__all__ = [
    "diagnostics",
    "find",
    "needs_progress",
    "observe_part",
    "observer",
    "parts",
    "rows_follow_weights",
]
