import os
import sys

# Python puts the working folder first, where a solver's modules would hide those that we need.
if sys.path[:1] == [os.getcwd()]:
    sys.path.append(sys.path.pop(0))

from verification.cli import main

main()
