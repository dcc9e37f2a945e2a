"""Short ways for tests to read a folder or to select options, with settings given by section."""

from dhng.io.catalogue import Catalogue
from dhng.io.market import build_market
from dhng.panel.scope import Scope
from dhng.settings.config import Config


def load_market(folder, start=None, *, end=None, need_vix=True, settings=None):
    return build_market(Catalogue(folder, Config(market=settings)), start, end, need_vix)


def scope_of(frame, reading=None, selection=None, start=None, end=None, **sections):
    return Scope(frame, Config(reading=reading, selection=selection, **sections), start, end)
