"""Helpers of the Snakefiles."""
