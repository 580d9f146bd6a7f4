"""Drawing an ensemble for a study that has none."""
