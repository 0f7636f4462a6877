"""Running a site over years: the record of runs, publishing and status."""
