// Notebook 13: the bias of one species, which begins as the first of Mollet's Table 1.
"use strict";

FIGURES.bias = {
  sliders: {
    alpha: ["α, age at first reproduction", 1, 1, 20, 1],
    sj: ["S₁ and Sj, juvenile survival", 0.5, 0.05, 1, 0.01],
    sa: ["Sa, adult survival", 0.6, 0, 1, 0.01],
    m: ["m, daughters a year", 2, 0.1, 10, 0.1],
  },
  key: Object.values(ANSWERS),
  still: () => triangle(),
  at({ alpha, sj, sa, m }) {
    const rates = { alpha, omega: 5 * alpha, s1: sj, sj, sa, m };
    const solved = solve(rates);
    const bias = (census) => distance(place(solved[census]), place(solved.pattern)).toFixed(3);
    return {
      numbers: Object.values(solved).flat(),
      moving: [threePoints(solved)],
      words: `The bias is <b>${bias("post")}</b> with a post-breeding census, and <b>${bias("pre")}</b> with a pre-breeding census,
        in a triangle of height 1. ${verdicts(solved)}`,
      python: pythonFor(rates),
    };
  },
};
