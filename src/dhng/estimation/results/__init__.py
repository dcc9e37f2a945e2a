"""A fit, and what users do with it: summarise, plot, price, forecast, update and save."""
