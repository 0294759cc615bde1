"""What a model and an observable must offer, and the data that passes between them."""
