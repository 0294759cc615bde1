"""Points, the chunks that measure them, and the rule that says when there are enough."""
