"""Figures for a paper or a slide: their sizes, their type, and a module for each kind."""
