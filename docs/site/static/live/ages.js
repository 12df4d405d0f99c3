// Notebook 00: the two ages of a population of your own, among Mollet's 240.
"use strict";

function amongAges(alpha, abar) {
  return [56 + (290 * Math.log(alpha)) / Math.log(40), 284 - (270 * Math.log(abar)) / Math.log(80)];
}

function agesPanel(points) {
  let drawing = line([[42, 10], [42, 290], [352, 290]], 'stroke="#222"');
  for (const age of [1, 2, 5, 10, 20, 35]) drawing += text([amongAges(age, 1)[0], 305], age);
  for (const age of [1, 2, 5, 10, 20, 50]) drawing += text([37, amongAges(1, age)[1] + 4], age, "end");
  drawing += line([amongAges(1, 2), amongAges(40, 80)], DASHED);
  drawing += text([50, 30], "Adult survival ranks first", "start") + text([350, 278], "Juvenile survival ranks first", "end");
  drawing += text([197, 324], "Age at first reproduction, α");
  drawing += `<g transform="translate(13,150) rotate(-90)">${text([0, 0], "Mean age of mothers, Ā")}</g>`;
  return panel("The two ages of each population, on logarithmic axes.", drawing + points);
}

const placesOfAges = (alpha, abar) => [amongAges(alpha, abar), inTriangle(patternOf(alpha, abar))];

FIGURES.ages = {
  sliders: {
    alpha: ["α, age at first reproduction", 5, 1, 35, 0.1],
    abar: ["Ā, mean age of mothers", 8, 1, 70, 0.1],
  },
  ordered: ["alpha", "abar"],
  key: Object.entries(GROUPS).map(([group, look]) => [...look, `${group}s`]),
  still(populations) {
    const points = (side) =>
      populations.map((one) => marker(placesOfAges(one.alpha, one.Abar)[side], GROUPS[one.group], 2.6, "none")).join("");
    return agesPanel(points(0) + text([2, 14], "A", "start")) + triangle(points(1) + text([2, 14], "B", "start"));
  },
  at({ alpha, abar }, populations) {
    const pattern = patternOf(alpha, abar);
    const nearest = populations[nearestTo(amongAges(alpha, abar), populations.map((one) => amongAges(one.alpha, one.Abar)))];
    const elasticities = RATES.map((name, rate) => `${name} ${pattern[rate].toFixed(2)}`).join(", ");
    return {
      numbers: pattern,
      moving: placesOfAges(alpha, abar).map((at) => marker(at, ["#fff", "circle"], 7, "#222")),
      words: `Largest elasticity: <b>${topRanked(pattern)}</b>. The normalised elasticities are ${elasticities}. The nearest population is ${nearest.name}.`,
      python: `lh.ElasticityPattern.from_ages(${alpha}, ${abar} - ${alpha}).normalized()`,
      targets: populations.map((one) => ({
        row: one.row,
        places: placesOfAges(one.alpha, one.Abar),
        words: `<b>${one.name}</b>: α = ${one.alpha}, Ā = ${one.Abar.toFixed(1)}`,
      })),
    };
  },
};
