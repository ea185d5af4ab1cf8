"""The Indicators page: what do the records say once vessels, gear and place are allowed for?"""
