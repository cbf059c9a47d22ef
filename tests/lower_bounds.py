"""Print a constraint for each of the package's requirements, at its lower bound in settings.ini."""

from configparser import ConfigParser
from pathlib import Path

parser = ConfigParser()
parser.read(Path(__file__).parents[1] / "settings.ini", encoding="utf-8")
for group in ("requirements", "cluster_requirements", "siamese_requirements"):
    for requirement in parser["DEFAULT"][group].split():
        print(requirement.replace(">=", "==").split(",")[0])
