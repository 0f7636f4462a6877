"""The dashboards and the report. Both show the blocks that `dashboards.content` builds."""
