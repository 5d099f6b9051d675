"""A plant is followed event by event through many runs of its life cycle."""
