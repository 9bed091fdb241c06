"""A variation's notes on earlier batches."""

import numpy as np

import moea_kit as mk
from moea_kit.hooks._late import SavedNotes
from moea_kit.hooks._origins import marked_vary


class Adapting:
    def __init__(self):
        self.rate, self.batch = None, None

    def vary(self, name):
        self.rate = self.rate or 1
        self.batch = name
        return mk.Offspring(np.zeros((1, 1)), [0])


def test_what_vary_assigns_is_put_back_and_what_observe_adapts_is_kept():
    variation = Adapting()
    vary = marked_vary(variation)
    saved, notes = SavedNotes([variation]), {}
    for name in ("first", "second", "third"):
        saved.before_vary()
        variation.vary(name)
        notes[name] = saved.after_vary()
    for rate, name in enumerate(("second", "first", "third"), 1):
        with saved.restored(notes[name]):
            assert (variation.batch, variation.rate) == (name, rate)
            assert [call.notes[0]["batch"] for call in vary.calls] == [name]
            variation.rate += 1
        assert (variation.batch, vary.calls) == ("third", [])
