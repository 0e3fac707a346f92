"""Why a grammar gives what it gives, why not something else, and what an edit broke."""
