"""The fuller model with `make_less`, where a plan has amounts too."""
