"""The warnings and notes about how a file was understood, and whether the animal is plausible.

In the wording, ``column`` describes a column, as in ``'Sa' (column E)``, and ``header`` is its bare
header. ``{0}`` and ``{1}`` are the options that follow the wording.
"""

from lhtools.applied.notes.note import NoteKind, Topic, warning

# Is the resulting animal plausible? These checks are in io/plausibility.py.

_OPEN_CLASS = (
    "the last row breeds and has a survival of {survival:.3g}, but no female was assumed to live "
    "beyond it. If that row stands for all older ages, λ₁ is {open_growth:.3f} instead of "
    "{growth:.3f}: write its age as {age:g}+. If no female lives longer, "
)
LAST_SURVIVAL_IGNORED = warning(_OPEN_CLASS + "replace its survival or mortality with NA")
LAST_ROW_MAY_BE_OPEN = warning(_OPEN_CLASS + "add a row for the next age with a survival of 0")
SURVIVORSHIP_ENDS_EARLY = warning(
    "{percent:.0f} % of the females that begin to breed are still alive and breeding in the last "
    "row, but none was assumed to live beyond it. If that row stands for all older ages, λ₁ is "
    "{open_growth:.3f} instead of {growth:.3f}: write its age as {age:g}+. If no female lives "
    "longer, add a row for the next age in which none is alive"
)
LAST_STAGE_MAY_BE_OPEN = warning(
    "the last stage has a duration of {duration:g}, so its females were assumed to breed once and "
    "die, and its survival of {survival:.3g} was not used. If that stage has no end, λ₁ is "
    "{open_growth:.3f} instead of {growth:.3f}: leave its duration blank. If they do die, write 0 "
    "for its survival"
)
FERTILITY_COUNTED_ONCE_PER_ROW = warning(
    "the ages are up to {years:g} years apart, and each fertility was counted once, as the total "
    "for its row; to confirm that, give {0}. If it is an annual rate, λ₁ is {annual_growth:.3f} "
    "instead of {growth:.3f}: give {1}",
    "--fertility-per row",
    "--fertility-per year",
)
SURVIVORSHIP_MAY_BE_YEARS_LIVED = warning(
    "{column} was read as survivorship, but demographers write Lx for the years lived in an age "
    "class. If it is that, give the number alive at the start of each class instead. If it is "
    "survivorship, head it lx"
)
BLANK_FIRST_YEAR_SURVIVAL_IS_UNLIKELY = warning(
    "S₁ is blank, so it was assumed to equal Sj, which is {sj:.3g}. But in the rows that give "
    "both, S₁ is typically {ratio:.2g} times Sj. Fill it in, or give {0}",
    "--s1 SURVIVAL",
)
ONE_ROW_LIFE_TABLE = warning(
    "this was read as a life table with only one row, at age {age:g}. A life table needs a row "
    "for each age; if the row summarises a population, give its constant rates in columns headed "
    "alpha, omega, Sj, Sa and m"
)
_FALLING = (
    "{column} was read as survival from one age to the next, but it falls steadily from "
    "{first:.3g} to {last:.3g}, as survivorship does. If it is survivorship from birth, "
)
SURVIVAL_FALLS_LIKE_SURVIVORSHIP = warning(_FALLING + "give {0}", "--survival survivorship")
SURVIVAL_FALLS_LIKE_SHIFTED_SURVIVORSHIP = warning(
    _FALLING + "head the column lx, write 1 at age 0, and put each value at the age that it reaches"
)
ADULT_SURVIVAL_NEAR_ZERO = warning(
    "annual adult survival is only {survival:.2g}, which is implausible for an animal that "
    "matures late or lives long. Check that the input does not give a mortality in place of a "
    "survival, or a percentage in place of an instantaneous rate"
)
FERTILITY_LIKE_COHORT_BIRTHS = warning(
    "{column} gives each female {daughters:,.0f} daughters in her lifetime. If it is the total "
    "births of the whole cohort, give {0}",
    "--column births={header}",
)
FERTILITY_EQUALS_DEATH_RATE = warning(
    "{column} was read as fertility, but it equals the death rate, for which demographers also "
    "write mx. Add a column of daughters per female, and name it with {0}",
    "--column mx=HEADER",
)
MOTHERS_OLDER_THAN_LAST_AGE = warning(
    "the mean age of mothers, {abar:g}, is greater than the age at last reproduction, {omega:g}, "
    "which is impossible. The elasticities use only the mean age: check both numbers"
)
LAMBDA_MAY_BE_R = warning(
    "lambda = {growth:g} is a decline of {decline:.0f} % in one time step. If it is the intrinsic "
    "rate of increase r, replace it with e^r = {exponential:.5g}"
)

# Does a header mean what it was taken to mean? These checks are in io/header_checks.py.

AGE_MAY_BE_SUMMARY = warning(
    "{column} was read as the ages of a life table, but its header names a single age in the life "
    "cycle. If each row summarises a population, give its constant rates in columns headed alpha, "
    "omega, Sj, Sa and m; if the rows are the ages of one population, give {0}",
    "--column age={header}",
)
_LONGER_PERIOD = "{column} was read as the survival of one year. If it covers "
SURVIVAL_MAY_SPAN_YEARS = warning(
    _LONGER_PERIOD + "n years, replace it with the annual rate, which is its nth root, and head "
    "it accordingly"
)
SURVIVAL_MAY_SPAN_STAGE = warning(
    _LONGER_PERIOD + "the whole stage, give {0}", "--survival-per row"
)
SURVIVAL_MAY_BE_TO_MATURITY = warning(
    _LONGER_PERIOD + "the whole time from birth to maturity, give {0}",
    "--column to_maturity={header}",
)
SURVIVAL_HEADED_MORTALITY = warning(
    "{column} was read as a survival, but its header says mortality. If it is the fraction that "
    "dies, replace it with 1 minus that fraction, and head it survival"
)
FERTILITY_MAY_COUNT_BOTH_SEXES = warning(
    "{column} was read as daughters per female per year, but its header suggests young of both "
    "sexes. If it counts both sexes, give {0}; if not, head it daughters per female",
    "--column litter={header}",
)
FERTILITY_MAY_BE_PER_LITTER = warning(
    "{column} was read as daughters per female per year, but its header suggests the size of one "
    "litter. If so, give {0}, which assumes that half of the young are daughters unless a "
    "sex_ratio column says otherwise",
    "--column litter={header}",
)
FERTILITY_MAY_BE_LIFETIME = warning(
    "{column} was read as daughters per female per year, but its header suggests a lifetime "
    "total. If so, replace it with a column of annual fertility"
)
_INSTANTANEOUS = "{column} was read as an instantaneous mortality rate; to confirm that, give {0}. "
_CONFIRM_ROLE = "--column {role}={header}"
MORTALITY_MAY_BE_FRACTION = warning(
    _INSTANTANEOUS + "If it is the fraction that dies in a year, replace it with a column of "
    "survival, which is 1 minus that fraction",
    _CONFIRM_ROLE,
)
MORTALITY_BY_AGE_MAY_BE_FRACTION = warning(
    _INSTANTANEOUS + "If it is the fraction that dies in a year, give {1}",
    _CONFIRM_ROLE,
    "--column qx={header}",
)
_PERCENTAGE = (
    "{column} may be a percentage. It was read as an instantaneous mortality rate, so {rate:g} "
    "became a survival of {survival:.2g}; to confirm that, give {0}. If it is the percentage that "
    "dies in a year, "
)
MORTALITY_MAY_BE_PERCENTAGE = warning(_PERCENTAGE + "add (%) to its header", _CONFIRM_ROLE)
MORTALITY_MAY_NEED_CONVERTING = warning(
    _PERCENTAGE + "replace it with a column of survival, in which {rate:g} becomes {converted:.4g}",
    _CONFIRM_ROLE,
)
MORTALITY_MAY_BE_INSTANTANEOUS = warning(
    "{column} was read as the fraction that dies; to confirm that, give {0}. If it is an "
    "instantaneous rate, give {1}",
    "--column qx={header}",
    "--column Z={header}",
)
MATURITY_PRECEDES_FIRST_BIRTH = warning(
    "{column} was read as the age at first birth, which comes one gestation period after "
    "maturity. Add the gestation period to the age if it is not included, and then confirm the "
    "column with {0}",
    _CONFIRM_ROLE,
)
SEX_RATIO_OF_ONE = warning(
    "{column} contains a sex ratio of 1, which was taken to mean that all the young are "
    "daughters; to confirm that, give {0}. For equal numbers of sons and daughters, write 0.5",
    _CONFIRM_ROLE,
)
HEADER_IN_ANOTHER_ENCODING = warning(
    "the encoding of the file was guessed, and {column} was not recognised. With {0} its header "
    "reads {decoded!r}, and the column is used",
    "--encoding {encoding}",
)
LITTERS_PER_YEAR_UNUSED = warning(
    "{column} was not used, and one litter a year was assumed. Add a column headed cycle with the "
    "years between litters, which is 1 divided by the litters per year"
)
FERTILITY_COMPONENT_UNUSED = warning(
    "{column} was not used. If {fertility} is the litter size of a mature female, give {0}. "
    "Give {1} instead if it is already daughters per female per year",
    "--column litter={header}",
    "--column {role}=",
)

FORMULAS_WITHOUT_RESULT = warning(
    "the formulas in these cells have no saved value, and were read as blanks: {cells}. Open the "
    "workbook and save it again, which calculates them. If they are meant to be blank, save it as "
    "xlsx"
)

# Units of time.

CONVERTED_TO_YEARS = NoteKind(Topic.REMARK, "{column} was converted to years")
RATES_ASSUMED_ANNUAL = warning(
    "{column} was converted to years, and the rates were assumed to be annual. If they are rates "
    "per {unit}, give {0}",
    "--step 1/{units_per_year:.5g}",
)
UNEVEN_AGES_NOT_IN_YEARS = NoteKind(
    Topic.REMARK, "time is in {unit}s; for results per year, give the ages in years"
)
_STEP_OF_ROWS = "--step {interval:g}/{units_per_year:.5g}"
AGES_NOT_IN_YEARS = NoteKind(
    Topic.REMARK,
    "time is in {unit}s; {0} gives results per year, and the elasticities of annual survival, "
    "which may rank differently",
    _STEP_OF_ROWS,
)
STEP_DISAGREES_WITH_AGES = warning(
    "each row was taken to last {step:.4g} years, but the ages are {interval:g} {unit}s apart. "
    "To use that interval, give {0}",
    _STEP_OF_ROWS,
)

# Constant rates.

NO_LAST_AGE = warning(
    "no last age of reproduction was given, so adults were assumed to survive and breed at the "
    "same rates indefinitely (ω = ∞). Add a column headed omega, or give {0} to confirm that "
    "there is no last age",
    "--column omega=",
)
LAST_AGE_UNRECOGNISED = warning(
    "no last age of reproduction was recognised, so ω = ∞ was assumed. If {column} is that age, "
    "give {0}. Otherwise give {1} to confirm that there is no last age",
    "--column omega={header}",
    "--column omega=",
)
LAMBDA_SET_FIRST_YEAR_SURVIVAL = warning(
    "λ₁ is the given lambda of {given:g}, for which S₁ was set to {s1:.4g}. With S₁ = Sj the "
    "rates give λ₁ = {calculated:.6g}, and {0} chooses that",
    "--column lambda=",
)
LAMBDA_CONTRADICTS_RATES = warning(
    "the rates give λ₁ = {calculated:.6g}, and not the lambda of {given:g}, which was not used. "
    "Leave one rate blank to solve for it from lambda, or give {0} to ignore the column",
    "--column lambda=",
)
SOLVED_FROM_LAMBDA = NoteKind(Topic.REMARK, "{symbol} = {value:.6g} was solved from lambda")
FERTILITY_FROM_LITTER = NoteKind(
    Topic.REMARK, "{symbol} = {value:.6g} daughters a year, from the litter size"
)
SURVIVAL_FROM_SURVIVORSHIP = NoteKind(
    Topic.REMARK, "{symbol} = {value:.6g} a year, from the survival to maturity"
)
SURVIVAL_FROM_MORTALITY = NoteKind(
    Topic.REMARK, "{symbol} = {value:.6g}, as e^−Z of an instantaneous mortality"
)
CONSTANT_F_CONVERTED = NoteKind(Topic.REMARK, "{explanation}")
BLANK_FIRST_YEAR_SURVIVAL = NoteKind(Topic.ASSUMED, "S₁ is blank, so it was assumed to equal Sj")
NO_LAST_AGE_ASSUMED = NoteKind(Topic.ASSUMED, "adults were assumed to have no last age (ω = ∞)")
STATIONARY_ASSUMED = NoteKind(Topic.NO_TREND, "λ₁ = 1 was assumed, not calculated")
TWO_AGES_GIVE_NO_GROWTH = NoteKind(Topic.NO_TREND, "the two ages do not determine λ₁")
INVALID_ROW = NoteKind(Topic.FAULT, "{reason}")

# Fertility that is calculated from its components.

FERTILITY_FROM_COMPONENTS = NoteKind(Topic.REMARK, "mx = maturity × litter × sex_ratio / cycle")
ALL_MATURE_ASSUMED = NoteKind(
    Topic.ASSUMED, "every female was assumed to be mature in each row that has a litter size"
)
ANNUAL_LITTER_ASSUMED = NoteKind(Topic.ASSUMED, "one litter a year was assumed")
EVEN_SEX_RATIO_ASSUMED = NoteKind(Topic.ASSUMED, "half the young were assumed to be daughters")
FERTILITY_FROM_COHORT_BIRTHS = NoteKind(
    Topic.ASSUMED, "mx is the births divided by the number alive; both were assumed to be females"
)

# Life tables and tables of stages.

FIRST_SURVIVAL_MISSING = warning(
    "{column} has no value in its first row, so each value was read as survival into its age "
    "from the age before; to confirm that, give {0}. If each is survival to the next age, fill in "
    "the first row",
    "--survival into",
)
BIRTHS_AT_AGE_ZERO = NoteKind(
    Topic.ASSUMED,
    "births at age 0 were assumed to occur at the mother's own birth. If the rows are age "
    "classes, the first ending at age 1, give {0}",
    "--age-classes",
)
_RANGES = (
    "ranges of age were expanded to single years, so no time step is needed: survival is constant "
    "within a class, the last class continues at the last rate given, and mx is "
)
AGE_RANGES_EXPANDED = NoteKind(Topic.ASSUMED, _RANGES + "a rate per {period}")
AGE_RANGES_WITH_ANNUAL_FERTILITY = NoteKind(
    Topic.ASSUMED,
    _RANGES + "an annual rate ({0} reads it as the total for a class)",
    "--fertility-per row",
)
ANNUAL_FERTILITY_SCALED = NoteKind(
    Topic.REMARK, "each annual fertility was multiplied by the length of its row in years"
)
SURVIVAL_COVERS_STAGE = NoteKind(
    Topic.REMARK, "each survival covers its whole stage, or one year of a stage that has no end"
)
S1_UNUSED_BY_STAGES = warning(
    "--s1 was not used, because the first stage includes first-year survival. Change it there, "
    "and omit the option"
)
FERTILITY_PERIOD_UNUSED_BY_STAGES = warning(
    "--fertility-per row was not used. Give the annual fertility of each stage, and omit the option"
)

# Models that were made in Python.

OPTION_UNUSED_BY_MODEL = warning(
    "{option} was not used, because it says how to read a file and the source is a {model}. Give "
    "the model the rates that you intend when you make it, and omit the option"
)

# Matrices.

FERTILITY_ENTRIES = NoteKind(Topic.ASSUMED, "these entries were taken as fertility: {entries}")
FIRST_ENTRY_TAKEN_AS_SURVIVAL = warning(
    "entry (1, 1) was read as survival within the class {label!r}; to confirm that, give {0}. If "
    "it is the fertility of females that mature within one time step, give {1}",
    "--first-entry survival",
    "--first-entry fertility",
)
FIRST_ENTRY_TAKEN_AS_FERTILITY = NoteKind(
    Topic.REMARK,
    "if entry (1, 1) is survival within the class {label!r}, give {0}",
    "--first-entry survival",
)
LABELS_SUGGEST_STEP = NoteKind(
    Topic.REMARK,
    "results are per time step; the labels suggest {0}, which gives results per year",
    "--step {step}",
)
DATABASE_STEP_UNKNOWN = NoteKind(
    Topic.REMARK, "results are per time step, whose length the database does not give"
)
DATABASE_STEP_AMBIGUOUS = NoteKind(
    Topic.REMARK,
    "results are per time step; the database gives {field} = {interval}, which may mean years "
    "per step or steps per year",
)
DATABASE_CLASSES_NOT_AGES = NoteKind(
    Topic.REMARK,
    "the classes are not ages (MatrixCriteriaAge = No), so α counts classes and may not be the "
    "animal's age at first reproduction",
)
