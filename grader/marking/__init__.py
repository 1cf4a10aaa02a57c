"""Marking one answer: reading it, judging it, and saying what went wrong."""
