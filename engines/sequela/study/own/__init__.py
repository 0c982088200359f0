"""The definition of a user's own model, as plain data. `sequela.models.own` runs it."""
