"""Strain of any format as signals on absolute time, and the records cut from them."""
