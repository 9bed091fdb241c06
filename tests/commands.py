"""Calling the `moea-kit` command in this process."""

import io
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest import mock

import pytest

from moea_kit._cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def command(line):
    with (
        mock.patch.object(sys, "argv", ["moea-kit", *line.split()]),
        warnings.catch_warnings(),  # which also restores `showwarning`
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
        pytest.raises(SystemExit) as stop,
    ):
        main()
    return Outcome(stop.value.code, out.getvalue(), err.getvalue())
