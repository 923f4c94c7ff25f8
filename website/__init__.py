"""What turns the notebooks into the website. It is not part of the installed package."""
