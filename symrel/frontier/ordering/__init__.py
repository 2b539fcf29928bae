"""The search for an order that keeps a sweep small: proposals, their forecasts, and pilot runs."""
