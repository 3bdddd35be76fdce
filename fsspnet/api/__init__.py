"""The functions that `import fsspnet` offers.

Each turns its keywords into a scenario, and calls the function that the command line calls too.
running.py runs and verifies, and is the file to read first. drawing.py makes pictures, and
designing.py makes rule tables.
"""
