"""The pages that list a model's numbers, formulas, tables, curves, outcomes and strategies."""
