"""The Overview page: how is this fishery doing, and what next?"""
