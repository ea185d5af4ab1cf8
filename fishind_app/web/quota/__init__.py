"""The Quota page: what does the agreed rule give this year, and why?"""
