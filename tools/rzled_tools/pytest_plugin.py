"""The pytest fixtures that come with rzled."""
