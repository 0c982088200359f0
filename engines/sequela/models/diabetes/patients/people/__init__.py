"""Who is simulated: generated from a summary or read from a file, then selected and described."""
