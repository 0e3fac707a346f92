"""The Tree pairs page: draw a pair, and translate with it on the spot."""
