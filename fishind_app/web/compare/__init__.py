"""The Compare page: which option serves our objectives, at what risk?"""
