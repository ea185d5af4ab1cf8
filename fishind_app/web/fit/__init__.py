"""The Model fit page: does the model explain the data, and can it be trusted?"""
