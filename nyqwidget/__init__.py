from nyqwidget.analysis import analyze
from nyqwidget.errors import InputError
from nyqwidget.systems.response import Response
__version__ = "0.1.0"
