"""The tabs under the texts, in order: a title, and the `module:class` of a `SentenceTab`."""

TABS = (
    ("Derivation", "translate.derivation_tab:DerivationTab"),
    ("Alternatives", "translate.alternatives_tab:AlternativesTab"),
    ("Why?", "explain.why_tab:WhyTab"),
    ("Chart", "explain.chart_tab:ChartTab"),
    ("Readings", "explain.readings_tab:ReadingsTab"),
    ("Correct", "learn.correction_tab:CorrectionTab"),
)
