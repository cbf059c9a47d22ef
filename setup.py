"""Hand the description and dependency lists in settings.ini to setuptools."""

from configparser import ConfigParser
from pathlib import Path

from setuptools import setup

parser = ConfigParser()
parser.read(Path(__file__).with_name("settings.ini"), encoding="utf-8")
settings = parser["DEFAULT"]

extras = {name: settings[f"{name}_requirements"].split() for name in ("cluster", "siamese")}
extras["dev"] = settings["dev_requirements"].split() + sum(extras.values(), [])

setup(
    description=settings["description"],
    keywords=settings["keywords"].split(),
    install_requires=settings["requirements"].split(),
    extras_require=extras,
)
