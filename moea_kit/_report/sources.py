"""What a paper would call each built-in component, problem and indicator, and what it cites."""

import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Source(NamedTuple):
    """`keys` are those of entries in references.bib. `formula` defines an indicator."""

    phrase: str
    keys: str = ""
    formula: str = ""


RECIPES = {
    "age-moea": Source("AGE-MOEA", "panichella2019"),
    "gde3": Source("GDE3", "kukkonen2005"),
    "ibea": Source("IBEA", "zitzler2004"),
    "mo-cma-es": Source("MO-CMA-ES", "igel2007 voss2010"),
    "moead": Source("MOEA/D", "zhang2007"),
    "moead-de": Source("MOEA/D-DE", "li2009"),
    "nsga2": Source("NSGA-II", "deb2002"),
    "nsga2-de": Source("NSGA-II with differential evolution", "deb2002"),
    "nsga3": Source("NSGA-III", "deb2014"),
    "ocea": Source("OCEA", "sun2016"),
    "r-nsga2": Source("R-NSGA-II", "deb2006"),
    "rm-meda": Source("RM-MEDA", "zhang2008"),
    "rvea": Source("RVEA", "cheng2016"),
    "smea": Source("SMEA", "zhang2016"),
    "smpso": Source("SMPSO", "nebro2009"),
    "sms-emoa": Source("SMS-EMOA", "beume2007"),
    "sms-emoa-de": Source("SMS-EMOA with differential evolution", "beume2007"),
    "spea2": Source("SPEA2", "zitzler2001"),
    "tmoead": Source("a reconstruction of T-MOEA/D", "liu2010"),
    "auto": Source("moea-kit's default recipe"),
    "auto-discrete": Source("moea-kit's default recipe for discrete variables"),
    "frugal": Source("moea-kit's recipe for few evaluations"),
    "random-search": Source("random search"),
}
COMPONENTS = {
    "learner": {
        "online-addc": Source("online agglomerative clustering", "sun2016 guedalia1999"),
        "addc": Source("AddC clustering", "guedalia1999"),
        "kmeans": Source("k-means clustering", "lloyd1982 arthur2007"),
        "local-pca": Source("local principal component analysis", "kambhatla1997 zhang2008"),
        "sklearn": Source("a clusterer of scikit-learn", "pedregosa2011"),
        "som": Source("a self-organising map", "zhang2016"),
        "weight-neighbours": Source("the neighbourhoods of weight vectors", "zhang2007"),
        "random": Source("random groups"),
        "none": Source("no grouping"),
    },
    "variation": {
        "de": Source("differential evolution", "storn1997"),
        "sbx": Source("simulated binary crossover", "deb1995"),
        "manifold": Source("sampling around local linear models", "zhang2008"),
        "adaptive": Source("an adaptive mix of variations"),
        "coordinate": Source("steps in one variable"),
        "surrogate": Source("a search of surrogate models", "pedregosa2011"),
        "swarm": Source("a speed-constrained particle swarm", "nebro2009"),
        "random": Source("uniform random points"),
        "cma": Source("covariance matrix adaptation", "igel2007 voss2010"),
        "moves": Source(
            "single moves with adaptive shares, of those kinds that the problem has variables for",
            "goldberg1990",
        ),
    },
    "selection": {
        "hypervolume": Source("hypervolume contributions", "beume2007"),
        "crowding": Source("non-dominated sorting and crowding distance", "deb2002"),
        "decomposition": Source("decomposition", "zhang2007 li2009"),
        "reference-directions": Source("reference directions", "deb2014"),
        "by-objectives": Source("a choice by the number of objectives"),
        "niches": Source("early niches of directions", "liu2014"),
        "lineages": Source("separate lineages"),
        "strength": Source("strength and density", "zitzler2001"),
        "indicator": Source("a binary indicator", "zitzler2004"),
        "angle-penalty": Source("angle-penalised distance", "cheng2016"),
        "geometry": Source("adaptive geometry estimation", "panichella2019"),
        "parent-first": Source("a contest with the parent first", "kukkonen2005"),
        "one-to-one": Source("a contest with the parent"),
        "epsilon-constraint": Source("the epsilon-constrained method", "takahama2006"),
        "reference-points": Source("the distance to reference points", "deb2006"),
        "contribution": Source("non-dominated sorting and hypervolume contributions", "igel2007"),
        "leaders": Source("the best points for scalarising functions", "jaszkiewicz2002"),
    },
    "sampling": {
        "uniform": Source("uniform sampling"),
        "lhs": Source("Latin hypercube sampling", "mckay1979"),
        "sobol": Source("a Sobol sequence", "sobol1967"),
        "densities": Source("uniform sampling, with some points ranging from no flag set to all"),
    },
    "mating": {
        "restricted": Source("mating within groups", "sun2016"),
        "tournament": Source("binary tournaments"),
        "scalarised": Source("the best members for scalarising functions", "jaszkiewicz2002"),
    },
    "crossover": {
        "de": Source("differential evolution", "storn1997"),
        "sbx": Source("simulated binary crossover", "deb1995"),
        "uniform": Source("uniform crossover", "syswerda1989"),
        "order": Source("order crossover", "davis1985"),
        "pmx": Source("partially mapped crossover", "goldberg1985"),
        "none": Source("none"),
    },
    "repair": {name: Source(name) for name in ("clip", "midpoint", "reflect")},
    "mutation": {
        "polynomial": Source("polynomial", "deb2001"),
        "gaussian": Source("Gaussian"),
        "inversion": Source("inversion"),
        "swap": Source("swap"),
        "insertion": Source("insertion"),
        "flip": Source("bit flip"),
        "exchange": Source("exchange of two flags"),
        "resetting": Source("random resetting"),
        "none": Source("none"),
    },
}
# The values of settings that come from a paper of their own.
SETTINGS = {("transform", "power"): "liu2010", ("model", "gaussian-process"): "rasmussen2006"}
SUITES = {
    "glt": "gu2012",
    "wfg": "huband2006",
    "zdt": "zitzler2000",
    "dtlz": "deb2005",
    "uf": "zhang2009",
    "cf": "zhang2009",
    "mw": "ma2019",
    "knapsack": "zitzler1999",
    "tour": "paquete2003",
    "assignment": "knowles2003",
    "flow-shop": "taillard1993 minella2008",
}
INDICATORS = {
    "igd": Source(
        "IGD",
        "coello2004",
        "the mean Euclidean distance from the reference front to the nearest point",
    ),
    "igd_plus": Source(
        "IGD+",
        "ishibuchi2015",
        "the mean, over the reference front's points r, of the least |max(f - r, 0)|",
    ),
    "hv": Source("the hypervolume", "zitzler1998", "which is not divided by any volume"),
    "gd": Source(
        "GD",
        "veldhuizen1999",
        "here the mean Euclidean distance from the points to the nearest of the reference front, "
        "and not the root of their summed squares over their number",
    ),
    "epsilon": Source(
        "the additive epsilon indicator",
        "zitzler2003",
        "the least shift by which the points weakly dominate the reference front",
    ),
    "r2": Source(
        "R2",
        "hansen1998",
        "the mean, over the weights w in references.json, of the least max(w f), where f is "
        "rescaled so that the reference front spans 0 to 1",
    ),
    "spacing": Source(
        "spacing",
        "schott1995",
        "the sample standard deviation of the Manhattan distances to the nearest other point",
    ),
    "igdx": Source(
        "IGDX",
        "zhou2009",
        "the IGD among the unscaled variables, from the Pareto set in references.json, with every "
        "member of the last population that has a scored point's objectives",
    ),
    "seconds": Source("the run time"),
}
_ACCENTS = {"'": "\u0301", "`": "\u0300", '"': "\u0308", "^": "\u0302", "~": "\u0303"}


@cache
def bibliography() -> dict[str, str]:
    """Each BibTeX entry, by its key."""
    entries = Path(__file__).with_name("references.bib").read_text("utf-8").strip().split("\n\n")
    return {re.split("[{,]", entry)[1]: entry for entry in entries}


def author_and_year(key: str) -> str:
    """As in "Deb et al., 2002". An entry's authors are written "Surname, Names"."""
    fields = dict(re.findall(r"(\w+)\s*=\s*\{(.*)\},?$", bibliography()[key], re.MULTILINE))
    authors = re.sub(r"\\(['`\"^~])\{?(\w)", lambda m: m[2] + _ACCENTS[m[1]], fields["author"])
    authors = authors.replace(r"\ss", "\u00df").replace(r"\v{s}", "\u0161")
    authors = unicodedata.normalize("NFC", re.sub("[{}]", "", authors))
    names = [author.partition(",")[0] for author in authors.split(" and ")]
    return f"{' and '.join(names) if len(names) < 3 else f'{names[0]} et al.'}, {fields['year']}"
