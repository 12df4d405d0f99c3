// Notebooks 14 and 15: Figs. 4 and 5 with other life spans, as in lhtools.companion.with_life_spans.
"use strict";

const EVERYONE = "all populations";

function withLifeSpan(one, multiplier) {
  const omega = Math.max(one.omega + Math.floor((multiplier - 1) * one.omega + 0.5 + 1e-9), one.alpha);
  const byRule = 0.01 ** (1 / omega); // 1 % of newborn sharks reach age ω
  const rates = { ...one, omega, ...(one.group === "shark" ? { s1: byRule, sj: byRule, sa: byRule } : {}) };
  const { lambda1, abar } = solve(rates);
  return { ...rates, lambda1, Abar: abar, mu1: one.alpha + adultSeries(Math.log(rates.sa), omega - one.alpha + 1).mean };
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const normalisedOf = (one, meanAge) => [1, one.alpha, one[meanAge] - one.alpha].map((part) => part / (one[meanAge] + 1));

function ratesInWords(one, meanAge) {
  const symbols = { α: "alpha", ω: "omega", "S₁": "s1", Sj: "sj", Sa: "sa", m: "m", "λ₁": "lambda1", [meanAge === "mu1" ? "μ₁" : "Ā"]: meanAge };
  const rates = Object.entries(symbols).map(([symbol, name]) => `${symbol} = ${significant(one[name])}`);
  const [fertility, juvenile, adult] = normalisedOf(one, meanAge).map((part) => part.toFixed(2));
  return `<b>${one.name}</b> (<i>${one.scientific_name}</i>, row ${one.row}): ${rates.join(", ")}.
    The normalised elasticities are ${fertility} for fertility, ${juvenile} for juvenile survival and ${adult} for adult survival.`;
}

const lifeSpanFigure = (startsStationary) => ({
  lists: (populations) => ({ kind: ["Group", [EVERYONE, ...new Set(populations.map((one) => one.kind))]] }),
  sliders: { multiplier: ["Multiply life spans by", 1, 0.25, 3, 0.05] },
  checkboxes: { stationary: ["Hold the populations stationary (Fig. 5)", startsStationary] },
  key: [...Object.entries(GROUPS).map(([group, look]) => [...look, `${group}s`])],
  still: () => triangle("", "equal survivals"),
  /** A population that is chosen from the list must be in the group that is shown. */
  reveal: (one, { kind }) => (kind === EVERYONE ? {} : { kind: one.kind }),
  at({ kind, multiplier, stationary }, populations) {
    const meanAge = stationary ? "mu1" : "Abar";
    const before = populations.filter((one) => kind === EVERYONE || one.kind === kind);
    const after = before.map((one) => withLifeSpan(one, multiplier));
    const placeOf = (one) => inTriangle(patternOf(one.alpha, one[meanAge]));
    const adultsFirst = (some) => some.filter((one) => one[meanAge] > 2 * one.alpha).length;
    const moves = after.map((one, index) => line([placeOf(before[index]), placeOf(one)], 'stroke="#bbb" stroke-width="0.7"'));
    const points = after.map((one) => marker(placeOf(one), GROUPS[one.group], 2.8, "none"));
    const chosen = kind === EVERYONE ? "" : `.query("kind == '${kind}'")`;
    return {
      numbers: after.map((one) => one[meanAge]),
      moving: [moves.join("") + points.join("")],
      words: `With life spans multiplied by ${multiplier}, adult survival ranks first in <b>${adultsFirst(after)}</b> of ${after.length}
        ${kind.replace("all ", "")}${stationary ? " held stationary" : ""}, compared with ${adultsFirst(before)} at the published life spans.
        Their rates imply a median λ₁ of ${median(after.map((one) => one.lambda1)).toFixed(3)}.`,
      python: `from lhtools.companion import with_life_spans; with_life_spans(lh.datasets.appendix1(), ${multiplier})${chosen}["${meanAge}"]`,
      targets: after.map((one) => ({ row: one.row, places: [placeOf(one)], words: ratesInWords(one, meanAge) })),
      table: after.map((one) => {
        const [En_m, En_Sj, En_Sa] = normalisedOf(one, meanAge);
        return { ...one, life_span_multiplier: multiplier, held_stationary: stationary, En_m, En_Sj, En_Sa };
      }),
    };
  },
});

FIGURES.spans = lifeSpanFigure(false);
FIGURES.stationary = lifeSpanFigure(true);
