from . import reduce as reduce
from .errors import CohalgError as CohalgError
from .errors import InputError as InputError
from .errors import Interrupted as Interrupted
from .errors import LimitError as LimitError
from .errors import SolverError as SolverError
from .groups.permutation import PermutationGroup as PermutationGroup
from .progress import Progress as Progress
from .schemes.blocks import Block as Block
from .schemes.configuration import CoherentConfiguration as CoherentConfiguration
from .schemes.families import generalized_hamming as generalized_hamming
from .schemes.families import hamming as hamming
from .schemes.families import hypercube as hypercube
from .schemes.families import johnson as johnson
from .schemes.families import kneser as kneser
from .schemes.graph import Graph as Graph
from .schemes.orbitals import orbitals as orbitals
from .schemes.survey import Orbital as Orbital
from .schemes.survey import graph_orbitals as graph_orbitals
from .schemes.wedderburn import WedderburnMap as WedderburnMap

__version__: str
