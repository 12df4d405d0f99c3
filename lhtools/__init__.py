from lhtools.errors import InputError
from lhtools.models.constant_f import ConstantF
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import minimal_pattern
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates
