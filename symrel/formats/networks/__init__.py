"""A reader for each format of networks that is no table. Each fills a `Draft`."""
