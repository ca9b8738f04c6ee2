"""`seir` and `sei`: one renewal system with two kinds of kernel."""
