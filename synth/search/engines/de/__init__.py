"""Archive-based differential evolution in plain arrays: the "archive-de" engine and ArchiveDE's core."""
