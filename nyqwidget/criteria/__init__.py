"""The theorems: counts, verdicts, stable gains and margins."""
