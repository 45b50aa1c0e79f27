"""One-line diagrams, laid out from a network's connections alone and coloured by each component's contribution."""
