"""A comparison’s views, which the Compare page, the report and the command line all show."""
