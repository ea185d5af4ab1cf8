"""The Data page: what do we have, and is it sound?"""
