"""The part of `recruitment.series` that the age tools use."""

from fishind_app.tools.recruitment.series import in_years, one_series, only, values_of

__all__ = ["in_years", "one_series", "only", "values_of"]
