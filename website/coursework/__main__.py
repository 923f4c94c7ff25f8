"""``python -m website.coursework FOLDER``, which is what ``python run.py course FOLDER`` runs."""

import subprocess
import sys
from pathlib import Path

from ..notebooks import CHAPTERS
from .labs import write_course
from .pack import write_pack

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Give one folder for the course, as in: python run.py course ../my-course")
    course = Path(sys.argv[1]).resolve()
    if course.is_file():
        sys.exit(f"{course} is a file. Give a folder, new or existing.")
    try:
        write_course(CHAPTERS.parent, course)
    except subprocess.CalledProcessError:
        sys.exit("nbgrader could not generate a lab. Its message is above.")
    print(f"The course pack is {write_pack(CHAPTERS.parent, course)}")
