"""The tabs under the texts, in order: a title, and the `module:class` of a `SentenceTab`."""

TABS = (
    ("Derivation", "translate.derivation_tab:DerivationTab"),
    ("Alternatives", "translate.alternatives_tab:AlternativesTab"),
    ("Correct", "learn.correction_tab:CorrectionTab"),
)
