"""A measure that the lab refuses is a result, and none of these."""


class LabError(Exception):
    """RailLab cannot do what was asked."""


class LabDied(LabError):
    """The lab's process or connection has ended before the run did."""


class QueryRefused(LabError):
    """The lab goes on as before."""
