#!/bin/sh
# Print the requirement on rpy2 that suits the installed R, which pyproject.toml cannot ask about.
# By rpy2's release notes, R 4.6 needs rpy2 3.6.7, and that needs R 4.5.
exec Rscript --vanilla -e 'writeLines(if (getRversion() >= "4.5") "rpy2>=3.6.7" else "rpy2<3.6")'
