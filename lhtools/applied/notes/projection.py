"""The warnings and notes about projections and risks."""

from lhtools.applied.notes.note import NoteKind, Topic, warning

LEFT_OUT = warning("it was left out: {reason}")
OVERFLOW = warning(
    "from year {year:g}, the population is too large to calculate: project for fewer years"
)

# Which animals are counted

COUNTS_READ_BY_AGE = warning(
    "the {count} starting numbers were read by age from 0, although there are as many stages; for "
    "stages, use {0}",
    "--start {named}",
)
NO_NEWBORNS_AT_START = NoteKind(
    Topic.ADVICE,
    "animals are counted just after breeding, but the starting numbers include no newborns, so "
    "this year's young are left out: add them, as in {youngest}=40",
)
PRE_BREEDING_START = NoteKind(
    Topic.ASSUMED,
    "year 0 is just before breeding, so no newborns are counted, and births come first",
)
CENSUS_DECIDES = warning(
    "the numbers depend on the census, and these are for {0}; {1} gives {females:,.4g} "
    "females{risk} in year {year:g}",
    "--census pre",
    "--census post",
)
FIRST_ADULT_GUESSED = warning(
    "adults were taken to begin with class {first:g}, but this matrix needs {0}, because {reason}",
    "--first-adult CLASS",
)
CENSUS_SEES_NO_ADULT = warning(
    "these females die after breeding, so a post-breeding census sees no adult. The numbers are "
    "those of class {last:g}, the juveniles that breed next if they survive; {0} counts them all",
    "--count all",
)
_LAST_MOTHERS = (
    "the matrix has no class for mothers that have just bred for the last time, so they are not "
    "counted: add one, if they live on"
)
LAST_MOTHERS_NOT_COUNTED = NoteKind(Topic.ASSUMED, _LAST_MOTHERS)
LAST_MOTHERS_NOT_IN_RISK = warning(_LAST_MOTHERS)
PLAN_ACTS_ON_UNCOUNTED = warning(
    "the plan acts on class {number:g}, whose survivors this matrix does not count, so its effect "
    "on the numbers is understated: add the class that it leads to"
)
YOUNG_NOT_COUNTED = warning(
    "the young that a plan removes or spares are not counted: give first-year survival with {0}",
    "--s1 SURVIVAL",
)

# Time steps

ROWS_ARE_NOT_YEARS = warning(
    "each row of the projection is one {unit}, although its column is called year: for years, "
    "use {0}",
    "--step {step}",
)
VARIATION_IS_PER_STEP = warning(
    "environmental variation is drawn anew for each time step, and not for each year; "
    "for variation between years, give yearly rates"
)
AGES_ROUNDED = NoteKind(Topic.ASSUMED, "the ages that were drawn were rounded to whole time steps")

# Sources of risk

SOURCES_OF_RISK = NoteKind(Topic.ADVICE, "{quantity} includes {included}{omitted}")
STARTS_BELOW_THRESHOLD = warning(
    "the population starts below the threshold, with {females:,.0f} females against "
    "{threshold:,g}, so the risk is 100 % from year 0: give a lower threshold, or today's number "
    "of females with {0}",
    "--start NUMBER",
)
RISK_WITHOUT_CHANCE = NoteKind(
    Topic.ADVICE,
    "the risk is 0 or 1, because it leaves out parameter uncertainty, environmental stochasticity "
    "and demographic stochasticity",
)
DEVIATIONS_UNUSED = warning(
    "{headers} went unused, so the rates were taken as exact: use {0} to draw them", "--draws 10000"
)
FEW_ANIMALS = warning(
    "the numbers go as low as {lowest:.0f}, where demographic stochasticity matters, but the risk "
    "leaves it out: add it with {0}",
    "--demographic",
)
HIDDEN_SURVIVAL_CANNOT_VARY = warning(
    "this matrix hides {survival} inside its fertility, so that survival cannot vary and the "
    "variation is too low: {advice}"
)
SMALL_SURVIVAL_VARIES_WIDELY = warning(
    "this variation gives the survival of {survival:.3g} a coefficient of variation of "
    "{coefficient:.3g}, so it is close to 0 in most years, which lowers growth sharply; {0} keeps "
    "that coefficient below 1",
    "--variation {smaller:.1g}",
)
