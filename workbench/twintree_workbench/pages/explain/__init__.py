"""The tabs that explain the current sentence: Why?, Chart and Readings."""
