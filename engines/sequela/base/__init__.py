"""What every other package needs: errors, files, immutable containers, progress and the version."""
