"""Find the options that suit a family of models, and measure what they gain."""
