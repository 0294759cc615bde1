"""Decides which runs to compute, stores them, and turns stored chunks into estimates."""
