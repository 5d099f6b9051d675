"""The result tabs under the canvas."""
