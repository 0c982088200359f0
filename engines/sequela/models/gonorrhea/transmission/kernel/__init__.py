"""The compiled part of the model. It is a folder of its own, so that only an edit here brings a new compilation."""
