"""Stock models that a fishery file states whole, where the editor's monthly one does not suit."""
