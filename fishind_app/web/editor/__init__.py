"""The Fishery page: what is this fishery, and is it ready to run?"""
