"""Only the former home of `vendors`, which programs may still import."""
