"""Decides which chunks to run and turns stored chunks into estimates."""
