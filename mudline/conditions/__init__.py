"""SCADA and met-ocean conditions: merged, cleaned and put on 10-minute records."""
