"""The stock model of a fishery: its parameters, history, equilibria and reference points."""
