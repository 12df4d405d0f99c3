"""What runs notebooks and writes pages: the build, the servers and the report."""
