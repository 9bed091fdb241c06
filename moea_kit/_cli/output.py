"""The folder that `moea-kit run --out` writes."""

import shlex
from dataclasses import dataclass
from pathlib import Path

from .._core.errors import InputError
from .._core.values import Floats
from .._files.references import portable, seen_from
from .._files.storage import write_text
from .._recipes.toml import as_toml
from .._result.result import Result

FILES = ("front.csv", "result.npz", "recipe.toml", "front.png", "clusters.png")


@dataclass(frozen=True)
class OutputFolder:
    """`problem` and `log` are as the command was given them; `recipe.toml` notes both."""

    path: Path
    problem: str
    log: Path | None

    def prepare(self, overwrite: bool) -> None:
        """Refuse, before any evaluation, a folder that has other results or is not writable."""
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"--out {self.path} is a file, not a folder")
        taken = [name for name in FILES if (self.path / name).exists()]
        if taken and not overwrite and not self._came_from_the_log():
            raise InputError(
                f"{self.path} already has {taken[0]}; choose another --out, or pass --overwrite"
            )
        write_text(self.path / ".writable", "")
        (self.path / ".writable").unlink()

    def write(self, result: Result, front: Floats | None) -> None:
        result.save(self.path / "result.npz")
        result.to_csv(self.path / "front.csv")
        recipe = as_toml(portable(result.recipe, self.path))
        write_text(self.path / "recipe.toml", self._comments(result) + recipe)
        result.plot(self.path / "front.png", front=front)
        result.plot_clusters(self.path / "clusters.png")

    def _comments(self, result: Result) -> str:
        problem = portable(self.problem, self.path)
        versions = ", ".join(f"{name} {version}" for name, version in result.versions.items())
        text = (
            f"# {problem!a}, seed {result.seed}, {result.evaluations} evaluations\n# {versions}\n"
        )
        if self.log is not None:
            text += _log_comment(seen_from(self.path, self.log))
        return text

    def _came_from_the_log(self) -> bool:
        """Whether the results here are an earlier part of the run that the log resumes."""
        recipe = self.path / "recipe.toml"
        if self.log is None or not self.log.exists() or not recipe.exists():
            return False
        relative = seen_from(self.path, self.log)
        absolute = str(self.log.resolve())  # as earlier releases noted it
        content = recipe.read_bytes()
        return any(_log_comment(path).encode() in content for path in (relative, absolute))


def _log_comment(path: str) -> str:
    return f"# log: {shlex.quote(path)}\n"
