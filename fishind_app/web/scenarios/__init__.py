"""The Scenarios page: what if we change vessels, closures or the quota?"""
