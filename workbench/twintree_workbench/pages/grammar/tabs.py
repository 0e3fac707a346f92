"""The tabs under the editor, in order: a title, and the `module:class` of a `Page`."""

TABS = (
    ("Results", "grammar.results_tab:ResultsTab"),
    ("Problems", "grammar.problems_tab:ProblemsTab"),
    ("Changes", "tests.changes_tab:ChangesTab"),
    ("Categories", "overview.graph_tab:GraphTab"),
    ("Random sentences", "overview.samples_tab:SamplesTab"),
)
