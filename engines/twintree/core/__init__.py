"""What the five engines share: forests, derivations, budgets and diagnostics."""
