"""Galileo's fault trees (.dft): static gates and spares."""
