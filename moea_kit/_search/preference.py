"""What in a recipe works against a selection that aims at one part of the front."""

from ..hooks._abilities import Abilities, abilities_of
from ..hooks._finding import owners


def preference_caution(selection: Abilities, others: list[object], has_archive: bool) -> str | None:
    """A warning, if the result may not follow a preference. `others` are the other components."""
    preferring = selection.with_preference
    if not preferring:
        return None
    causes = [
        f"{type(part).__name__} sets rows aside that ignore it (leave out that wrapper)"
        for part in selection.ignoring_preference
        if abilities_of(part).with_preference
    ]
    causes += [
        f"{type(part).__name__} goes by points that it keeps itself, not by those that the "
        "selection keeps (use another component)"
        for other in others
        for part in owners(other, "supply_result")
    ]
    if has_archive:
        causes.append("the archive chooses the result from the whole front (set archive = false)")
    if not causes:
        return None
    return (
        f"the selection {type(preferring[0]).__name__} aims at a part of the front, but this "
        f"recipe may not follow it: {'; '.join(dict.fromkeys(causes))}. The recipe r-nsga2, as it "
        "ships, follows reference points; constraints on the objectives confine any recipe's result"
    )
