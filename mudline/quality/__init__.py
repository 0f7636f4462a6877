"""Rules for tables and for sensors."""
