"""Default inputs, example studies and icons, as plain files."""
