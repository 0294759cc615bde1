"""Figures fit for a paper, made without pyplot so that the user's own are left alone."""
