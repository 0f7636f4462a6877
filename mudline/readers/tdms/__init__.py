"""National Instruments' TDMS format."""
