"""What a person reads: tables, reports and progress, in a terminal or a notebook."""
