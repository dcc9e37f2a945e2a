"""Only the former home of `daily.vendors`, which programs may still import."""
