// Notebook 12: the unbiased pattern beside the matrix-element sums of both censuses.
"use strict";

function bars(solved) {
  let drawing = "";
  Object.entries(ANSWERS).forEach(([answer, look], order) => {
    solved[answer].forEach((share, rate) => {
      const x = 10 + 117 * rate + 35 * order;
      const height = 260 * Math.max(share, 0);
      drawing += `<rect x="${x}" y="${280 - height}" width="33" height="${height}" fill="${look[0]}"/>`;
      drawing += text([x + 16, 275 - height], Math.max(share, 0).toFixed(2)) + marker([x + 16, 292], look, 5);
    });
  });
  return drawing;
}

FIGURES.censuses = {
  sliders: {
    // A Leslie matrix has whole ages, so its sums are defined only for those.
    alpha: ["α, age at first reproduction", 1, 1, 20, 1],
    omega: ["ω, age at last reproduction", 5, 1, 61, 1],
    s1: ["S₁, first-year survival", 0.5, 0.01, 1, 0.01],
    sj: ["Sj, later juvenile survival, if α > 1", 0.5, 0.05, 1, 0.01],
    sa: ["Sa, adult survival", 0.6, 0, 0.99, 0.01],
    m: ["m, daughters a year", 2, 0.1, 10, 0.1],
  },
  endless: "omega",
  ordered: ["alpha", "omega"],
  key: Object.values(ANSWERS),
  still: () =>
    panel("Bars for each rate's normalised elasticity and its two matrix-element sums.", RATES.map((name, rate) => text([62 + 117 * rate, 318], name)).join("")) + triangle(),
  at(rates) {
    const solved = solve(rates);
    return {
      numbers: Object.values(solved).flat(),
      moving: [bars(solved), threePoints(solved)],
      words: `${verdicts(solved)} λ₁ is ${solved.lambda1.toFixed(4)}, and Ā is ${solved.abar.toFixed(2)}.`,
      python: pythonFor(rates),
    };
  },
};
