"""What kind of tiling a rule makes: its vertex stars, their exact frequencies, and whether it is periodic."""
