"""The warnings and notes about elasticities, plans, targets and comparisons."""

from lhtools.applied.notes.note import NoteKind, Topic, warning

REMARK = NoteKind(Topic.REMARK, "{text}")  # a model's own description of itself
NO_RESULT = NoteKind(Topic.FAULT, "{reason}")

# Results that are extreme, infinite or missing

EXTREME_GROWTH = warning(
    "the population changes more than {limit}-fold in one unit of time, which is true of few "
    "animals: check the rates"
)
IMMORTAL_ADULTS = NoteKind(Topic.REMARK, "adults never die, so R₀, μ₁ and T are infinite")
ALPHA_CANNOT_RISE = NoteKind(
    Topic.MISSING, "E(α) is −∞, because with Sj = 0 no female would survive to a later maturity"
)
NO_MATRIX_SUMS = NoteKind(
    Topic.MISSING, "there are no matrix-element sums, because no matrix has an α below one step"
)

# Numbers that could mean two things

MULTIPLIER_WITH_PLUS = warning(
    "{text} multiplies {rate} by {multiplier:g}, and adds nothing to it; for a rise of "
    "{percent:g} %, write {rise}"
)
NUMBER_NAMES_A_STAGE = warning(
    '"{numbers}" was read as {meaning}, but this population also has stages with such names. '
    'For the stage, write "stage {numbers}"; to keep this reading, write "{noun} {numbers}"'
    "{likewise}"
)
AGES_ARE_YEARS = warning(
    '"{numbers}" was read in years, so it begins after {steps:g} time steps of this model. To keep '
    'this reading, write "age {numbers}". To count in time steps, leave out --step; multipliers '
    "then apply to one step{likewise}"
)
CLASSES_ARE_NOT_AGES = NoteKind(
    Topic.ADVICE, "the numbers refer to the matrix's classes, and not ages: class 1 is {youngest}"
)
FIRST_ADULT_IS_A_CLASS = NoteKind(
    Topic.ADVICE,
    "adulthood was set to class {number}; for an age, use {0}",
    "--first-adult age {number}",
)
STAGE_CALLED_ADULTS = warning(
    '"{name}" was read as the stage of that name, which does not include all of adult {rate}; for '
    "all of it, write {first:g}- instead"
)

# Where adulthood begins

_GRADUAL_MATURITY = (
    "the top-ranked rate depends on where adulthood begins. Starting it at the first births gives "
    "elasticities of {juvenile:.3g} for juvenile survival and {adult:.3g} for adult survival. "
    "Starting it later, when fertility reaches half its mean, gives {later_juvenile:.3g} and "
    "{later_adult:.3g}; to choose that, use {0}"
)
ADULTHOOD_DECIDES = warning(_GRADUAL_MATURITY, "--first-adult {later}")
ADULTHOOD_NEAR_TIE = NoteKind(Topic.REMARK, _GRADUAL_MATURITY, "--first-adult {later}")
ADULTHOOD_DECIDES_UNDER_EACH_CENSUS = warning(
    "the top-ranked rate depends on where adulthood begins. Starting it at the first births ranks "
    "adult survival first. Starting it later, when fertility reaches half its mean, ranks "
    "juvenile survival first: use {0} or {1}",
    "--census post --first-adult {post}",
    "--census pre --first-adult {pre}",
)
ADULTS_RETURN = NoteKind(
    Topic.REMARK, "adulthood was taken to begin with class {first:g}, to which breeders return"
)
NEEDS_FIRST_ADULT = NoteKind(
    Topic.REMARK, "the elasticities of survival need {0}, because {reason}", "--first-adult CLASS"
)

# Matrices

_CENSUS = "the elasticities depend on the census: {0} {post}; {1} {pre}"
CENSUS_DECIDES = warning(_CENSUS, "--census post", "--census pre")
CENSUS_MATTERS = NoteKind(Topic.REMARK, _CENSUS, "--census post", "--census pre")
STAGE_MATRIX = NoteKind(
    Topic.REMARK,
    "this is a stage matrix, in which some females mature too early and others too late (Mollet "
    "2005, §A2.7). The animal's own elasticities may differ; a table of stage durations gives them",
)
FIRST_ENTRY_IS_FERTILITY = NoteKind(
    Topic.ASSUMED, "entry (1, 1) was taken as fertility, not as staying in the first stage"
)
OPEN_LAST_CLASS = NoteKind(
    Topic.REMARK, "the last class was read as an open age class, with no last age of breeding"
)
POST_REPRODUCTIVE = NoteKind(
    Topic.REMARK,
    "λ₁ is that of the breeding classes. The post-reproductive females ({classes}) decline more "
    "slowly, by a factor of {rate:.6g} in each step",
)
OTHER_CLASSES_OUTLAST = warning(
    "λ₁ is that of the breeding classes. The other animals ({classes}) change by a factor of "
    "{rate:.6g} in each step, and outlast them. Check that these numbers are a matrix, with the "
    "classes that animals come from in its columns"
)
UNUSED_FERTILITY = NoteKind(
    Topic.REMARK, "the fertility of {classes} lies outside the life cycle and adds nothing"
)
_SURVIVAL_SUM = "survival out of one class sums to {total:.6g}, which is more than 1"
SURVIVAL_ABOVE_ONE = warning(_SURVIVAL_SUM)
SURVIVAL_ROUNDED_ABOVE_ONE = NoteKind(Topic.REMARK, _SURVIVAL_SUM)
NO_DEATHS = NoteKind(Topic.REMARK, "no animal dies in {classes}; check its survival")
BREEDS_WITHOUT_SURVIVAL = NoteKind(
    Topic.REMARK,
    "{classes} breeds but never survives. With a post-breeding census, a fertility entry includes "
    "the mother's survival, so that survival may have been left out",
)
BREEDS_A_STEP_LATE = NoteKind(
    Topic.REMARK,
    "the first class that breeds is also the last, so with a post-breeding census the females "
    "that mature within a step have no fertility of their own; they may breed a step late",
)
HIDDEN_SURVIVAL_RISES = warning(
    "{cause} also raises {survival}, which this matrix hides inside its fertility, so it may "
    "exceed 1: check it, or {advice}"
)

# Targets

NO_MULTIPLIER = NoteKind(Topic.MISSING, "no {column}: {reason}")
MULTIPLIER_NEEDS_CENSUS = NoteKind(
    Topic.MISSING,
    "no {column}: it depends on the census, and is {post} with post and {pre} with pre",
)
TARGET_NEEDS_RATES = NoteKind(
    Topic.MISSING, "a plan or a target needs fertility and juvenile survival too: add them"
)
_HARVEST = "at that target{besides}, {ages} can sustain a harvest of {percent:.1f} % a {unit}"
_INSTANTANEOUS = " (an instantaneous rate F of {instantaneous:.3g} a {unit})"
HARVEST = NoteKind(Topic.REQUIRED, _HARVEST + _INSTANTANEOUS)
HARVEST_IN_SHORT_STEPS = NoteKind(
    Topic.REQUIRED, _HARVEST + ", which is {yearly_percent:.1f} % a year" + _INSTANTANEOUS
)
HARVEST_OF_ALL = NoteKind(
    Topic.REQUIRED, "that target is met{besides} only if no animal of {ages} survives"
)
_RISE = "for that target{besides}, the survival of {ages} must rise by {percent:.1f} % a {unit}"
SURVIVAL_RISE = NoteKind(Topic.REQUIRED, _RISE)
DEATHS_TO_PREVENT = NoteKind(
    Topic.REQUIRED,
    _RISE + ". Preventing {deaths_percent:.1f} % of the deaths at each of those ages would do that",
)

# Parameter uncertainty

DEVIATION_NOT_DRAWN = warning(
    "{header} is not the standard deviation of a rate that can be drawn, so it was left out"
)
REPEATED_ESTIMATE = warning(
    "{rows} rows have the same {rate}, {mean:g}, and each was drawn separately, so their errors "
    "cancel; if it is one estimate, give it once, in a table of stages"
)
TREND_TAKEN_AS_CERTAIN = warning(
    "every draw was made to fit the given lambda, so the trend is taken as certain: add a column "
    "lambda_sd"
)
TOO_FEW_DRAWS = NoteKind(
    Topic.ADVICE,
    "with only {draws} draws, the intervals and chances are rough, and will change with the seed: "
    "use several thousand",
)
_IMPOSSIBLE_DRAWS = "{dropped:,} of {draws:,} draws gave impossible rates, and were left out"
SOME_DRAWS_IMPOSSIBLE = NoteKind(Topic.REMARK, _IMPOSSIBLE_DRAWS)
MANY_DRAWS_IMPOSSIBLE = warning(_IMPOSSIBLE_DRAWS + ": check the standard deviations")

# Comparisons

ALPHA_PAST_OMEGA = NoteKind(
    Topic.REMARK,
    "one population's α is greater than the other's ω; a mixture of the two is taken to breed "
    "once, at α",
)
SAME_FIRST_YEAR = NoteKind(Topic.REMARK, "both were given the same first-year survival")
_COUNTED_AS_FERTILITY = "the survival inside {entries} is counted as fertility{advice}"
SURVIVAL_COUNTED_AS_FERTILITY = warning(_COUNTED_AS_FERTILITY)
EQUAL_SURVIVAL_COUNTED_AS_FERTILITY = NoteKind(Topic.REMARK, _COUNTED_AS_FERTILITY)
ORDERS_SAMPLED = NoteKind(
    Topic.REMARK,
    "{count} rates differ, so the orders of changing them were sampled: the sum is exact, and each "
    "contribution has a standard error of {error:.6f} at most",
)
UNITS_DIFFER = NoteKind(
    Topic.REMARK, "the two are timed in different units, so both were converted to years"
)
