"""The grammars that the window offers: shipped, the user's own, and those opened lately."""

from pathlib import Path
from typing import NamedTuple

from twintree.core.diagnostics import TwintreeError
from twintree.core.folders import shipped
from twintree.core.sources import MANIFEST, read_manifest
from twintree_workbench.session import Session

DEFAULT_GRAMMAR = "en-fr"


class Offer(NamedTuple):
    """`name` is what `Session.open` takes."""

    name: str
    title: str
    engine: str = ""


def shipped_offers() -> list[Offer]:
    folders = sorted(path.parent for path in shipped("grammars").glob(f"*/{MANIFEST}"))
    offers = [_offer(folder.name, folder) for folder in folders]
    return sorted(
        offers, key=lambda offer: (offer.name != DEFAULT_GRAMMAR, offer.engine != "patterns")
    )


def own_offers(session: Session) -> list[Offer]:
    copies = sorted(p.parent for p in (session.folder.path / "grammars").glob(f"[!.]*/{MANIFEST}"))
    recent = [Path(name) for name in session.remembered("grammars") if Path(name).is_absolute()]
    paths = dict.fromkeys(path.resolve() for path in [*copies, *recent] if path.exists())
    offers = [_offer(str(path), path) for path in paths]
    return [
        offer._replace(title=f"{offer.title} (yours, {Path(offer.name).name})")
        if offer.title != Path(offer.name).name
        else offer
        for offer in offers
    ]


def canonical(grammar: str) -> str:
    """A shipped grammar's name, or else a path that holds from any folder."""
    path = Path(grammar)
    if grammar in (offer.name for offer in shipped_offers()) or not path.exists():
        return grammar
    return str((path.parent if path.name == MANIFEST else path).resolve())


def _offer(name: str, path: Path) -> Offer:
    try:
        manifest = read_manifest(path)
    except TwintreeError:
        return Offer(name, path.name)
    return Offer(name, manifest.title, manifest.engine)
