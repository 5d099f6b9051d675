"""The widgets that windows and views share."""
