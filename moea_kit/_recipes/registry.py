"""From a name to a class: built in, from an entry point, or from a user's module or file."""

from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from .._core.errors import InputError, spelled, unknown
from ..problems._adapters import pymoo_catalogue
from .user_code import load_file

_SUITES = {
    "glt": range(1, 7),
    "wfg": range(1, 10),
    "zdt": (1, 2, 3, 4, 6),
    "dtlz": range(1, 8),
    "uf": range(1, 11),
    "cf": range(1, 8),
    "mw": range(1, 15),
}

BUILT_IN = {
    "learner": {
        "online-addc": "learners:OnlineAddC",
        "addc": "learners:AddC",
        "kmeans": "learners:KMeans",
        "local-pca": "learners:LocalPCA",
        "sklearn": "learners:Sklearn",
        "som": "learners:SelfOrganisingMap",
        "weight-neighbours": "learners:WeightNeighbours",
        "random": "learners:RandomGroups",
        "none": "learners:NoLearning",
    },
    "variation": {
        "de": "variation:DE",
        "sbx": "variation:SBX",
        "manifold": "variation:Manifold",
        "adaptive": "variation:Adaptive",
        "coordinate": "variation:Coordinate",
        "surrogate": "surrogate:Surrogate",
        "swarm": "variation:Swarm",
        "random": "variation:RandomPoints",
        "cma": "variation:CMA",
        "moves": "variation:Moves",
    },
    "selection": {
        "hypervolume": "selection:Hypervolume",
        "crowding": "selection:Crowding",
        "decomposition": "selection:Decomposition",
        "reference-directions": "selection:ReferenceDirections",
        "by-objectives": "selection:ByObjectives",
        "niches": "selection:Niches",
        "lineages": "selection:Lineages",
        "strength": "selection:Strength",
        "indicator": "selection:Indicator",
        "angle-penalty": "selection:AnglePenalty",
        "geometry": "selection:Geometry",
        "parent-first": "selection:ParentFirst",
        "one-to-one": "selection:OneToOne",
        "epsilon-constraint": "selection:EpsilonConstraint",
        "reference-points": "selection:ReferencePoints",
        "contribution": "selection:Contribution",
        "leaders": "selection:Leaders",
    },
    "sampling": {
        "uniform": "sampling:Uniform",
        "lhs": "sampling:LatinHypercube",
        "sobol": "sampling:Sobol",
        "densities": "sampling:Densities",
    },
    "mating": {
        "restricted": "variation:Restricted",
        "tournament": "variation:Tournament",
        "scalarised": "variation:Scalarised",
    },
    "crossover": {
        "de": "variation:Differential",
        "sbx": "variation:SimulatedBinary",
        "uniform": "variation:UniformCrossover",
        "order": "variation:OrderCrossover",
        "pmx": "variation:PartiallyMapped",
        "none": "variation:NoCrossover",
    },
    "repair": {
        "clip": "variation:Clip",
        "midpoint": "variation:Midpoint",
        "reflect": "variation:Reflect",
    },
    "mutation": {
        "polynomial": "variation:Polynomial",
        "gaussian": "variation:Gaussian",
        "inversion": "variation:Inversion",
        "swap": "variation:Swap",
        "insertion": "variation:Insertion",
        "flip": "variation:Flip",
        "exchange": "variation:Exchange",
        "resetting": "variation:Resetting",
        "none": "variation:NoMutation",
    },
    "problem": {
        f"{suite}{number}": f"problems._{suite}:{suite.upper()}{number}"
        for suite, numbers in _SUITES.items()
        for number in numbers
    }
    | {
        "knapsack": "problems._combinatorial:Knapsack",
        "tour": "problems._combinatorial:Tour",
        "assignment": "problems._combinatorial:Assignment",
        "flow-shop": "problems._combinatorial:FlowShop",
    },
}


def names(role: str) -> list[str]:
    """The built-in names, then those that installed packages have registered."""
    return list(dict.fromkeys([*BUILT_IN[role], *sorted(_registered(role).names)]))


def built_in_name(role: str, factory: Any) -> str | None:
    """What a recipe calls a class, or None if it is not built in."""
    module = getattr(factory, "__module__", None) or ""
    if module.startswith("moea_kit."):
        for name, reference in BUILT_IN[role].items():
            if reference.endswith(f":{factory.__name__}"):
                return name
    return None


def canonical_name(role: str, reference: str) -> str:
    """The registered spelling of a name, such as "zdt1" for "ZDT1"; or else `reference` itself."""
    if reference in BUILT_IN[role] or ":" in reference:
        return reference
    return spelled(reference, names(role))


def find(role: str, reference: str) -> Any:
    """What a built-in or registered name, "file.py:name" or "package.module:name" gives."""
    reference = canonical_name(role, reference)
    if role == "problem" and reference.startswith("pymoo:"):
        return pymoo_catalogue(reference.removeprefix("pymoo:"))
    if reference in BUILT_IN[role]:
        reference = f"moea_kit.{BUILT_IN[role][reference]}"
    elif reference.endswith(".py"):
        raise InputError(f"say what to take from the file: '{reference}:name'")
    elif ":" not in reference:
        if reference not in _registered(role).names:
            raise InputError(unknown(role, reference, names(role)))
        entry = _registered(role)[reference]
        reference = f"{entry.module}:{entry.attr}"
    return imported(reference)


def imported(reference: str) -> Any:
    """What "file.py:name" or "package.module:name" names."""
    source, _, attribute = reference.rpartition(":")
    try:
        found = load_file(Path(source)) if source.endswith(".py") else import_module(source)
    except InputError as error:
        raise InputError(f"in {source}: {error}") from error
    except Exception as error:
        raise InputError(f"cannot import {source}: {type(error).__name__}: {error}") from error
    for part in attribute.split("."):
        if not hasattr(found, part):
            public = [name for name in dir(found) if not name.startswith("_")]
            raise InputError(f"in {source}: {unknown('name', part, public)}")
        found = getattr(found, part)
    return found


def _registered(role: str) -> Any:
    return entry_points(group=f"moea_kit.{role}s")


def shipped(folder: str = "") -> dict[str, Path]:
    """The built-in recipes, or with "studies" the built-in studies, by name."""
    package = Path(__file__).parents[1]
    root = package / "recipes" if (package / "recipes").is_dir() else package.parent / "recipes"
    return dict(_toml_files(root / folder))


@cache
def _toml_files(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def locate(kind: str, name: str | Path, folder: Path, built_in: dict[str, Path]) -> Path:
    """The file of a recipe or a study that is given by built-in name or by path."""
    if isinstance(name, str) and name in built_in:
        return built_in[name]
    path = folder / Path(name).expanduser()
    if path.is_file():
        return path
    if isinstance(name, str) and spelled(name, built_in) in built_in:
        return built_in[spelled(name, built_in)]
    if path.suffix or len(Path(name).parts) > 1:
        raise InputError(f"there is no {kind} file {path}")
    raise InputError(unknown(kind, name, built_in))
