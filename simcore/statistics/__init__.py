"""From the sums of independent chunks to values with error bars. No physics."""
