"""What the window knows of the open grammar."""

from dataclasses import dataclass
from pathlib import Path

from twintree.core.diagnostics import Diagnostic
from twintree.core.engine import Grammar
from twintree.core.sources import MANIFEST, Manifest
from twintree.store.additions import Additions
from twintree.store.folder import UserFolder
from twintree_workbench.work.context import Context


@dataclass(frozen=True)
class GrammarInfo:
    """With `errors`, the last good grammar is translating if it is `usable`.

    `additions` is the folder of the user's own files for this pair. `version` changes whenever a
    translation might.
    """

    manifest: Manifest
    files: tuple[Path, ...]
    additions: Path
    errors: tuple[Diagnostic, ...] = ()
    usable: bool = False
    source_language: str = ""
    target_language: str = ""
    sections: tuple[str, ...] = ()
    takes_patterns: bool = False
    reversed: bool = False
    version: int = 0


def describe(context: Context) -> GrammarInfo:
    loaded = context.loaded
    source = loaded.source or (loaded.translator.source if loaded.translator else None)
    folder = Path(context.setup.grammar)
    manifest = source.manifest if source else Manifest(folder.name, "", folder, folder.name)
    files = tuple(Path(file.path).resolve() for file in source.files) if source else ()
    if (manifest.folder / MANIFEST).is_file() and folder.suffix.lower() != ".cfg":
        files = ((manifest.folder / MANIFEST).resolve(), *files)
    additions = Additions(UserFolder(), manifest.pair or manifest.name)
    if loaded.translator is None:
        return GrammarInfo(manifest, files, additions.path(), loaded.errors)
    translator = context.translator
    return GrammarInfo(
        manifest,
        files,
        additions.path(),
        loaded.errors,
        True,
        translator.source_language,
        translator.target_language,
        tuple(translator.grammar.sections),
        type(translator.grammar).understand is not Grammar.understand,
        translator.source.reversed,
        hash((translator.source.files, repr(translator.manifest), additions.stamp())),
    )
