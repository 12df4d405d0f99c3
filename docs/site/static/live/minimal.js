// Notebook 34: one panel of Fig. 4 of Heppell et al. (2000), for any three numbers.
"use strict";

const BANDS = [["#E69F00", "square", "fertility"], ["#56B4E9", "square", "juvenile survival"], ["#0072B2", "square", "adult survival"]];
const inBands = (survival, height) => [42 + 305 * survival, 290 - 275 * height];

/** The paper's eqs. 15, 10 and 13. */
function minimalSums(alpha, sa, lambda1) {
  const gap = Math.max(lambda1 - sa, 0);
  return [gap, (alpha - 1) * gap, sa].map((part) => part / (alpha * gap + sa));
}

FIGURES.minimal = {
  sliders: {
    alpha: ["α, age at first reproduction", 5, 1, 30, 1],
    sa: ["Sa, adult survival", 0.9, 0, 0.99, 0.01],
    lambda1: ["λ₁, population growth rate", 1, 0.7, 1.5, 0.01],
  },
  key: BANDS,
  still() {
    let drawing = line([[42, 15], [42, 290], [347, 290]], 'stroke="#222"');
    for (const tick of [0, 0.2, 0.4, 0.6, 0.8, 1]) drawing += text([inBands(tick, 0)[0], 305], tick) + text([37, inBands(0, tick)[1] + 4], tick, "end");
    drawing += text([197, 324], "Adult survival, Sa") + `<g transform="translate(11,150) rotate(-90)">${text([0, 0], "Matrix-element sum")}</g>`;
    return panel("Three stacked bands against adult survival, with a line at the chosen value.", drawing);
  },
  at({ alpha, sa, lambda1 }) {
    const survivals = Array.from({ length: 101 }, (_, step) => (Math.min(lambda1, 1) * step) / 100);
    const bands = [2, 1, 0].map((band) => {
      const top = survivals.map((s) => inBands(s, minimalSums(alpha, s, lambda1).slice(0, band + 1).reduce((a, b) => a + b)));
      return `<polygon points="${[inBands(0, 0), ...top, inBands(survivals.at(-1), 0)].join(" ")}" fill="${BANDS[band][0]}" stroke="#fff"/>`;
    });
    const moving = [bands.join("") + line([inBands(sa, 0), inBands(sa, 1)], 'stroke="#222" stroke-width="2.5"')];
    if (sa >= lambda1) return { numbers: [], moving, words: "In this model λ₁ must exceed adult survival. Lower Sa, or raise λ₁.", python: "" };
    const sums = minimalSums(alpha, sa, lambda1);
    const counted = [sums[0], sums[0] + sums[1], sums[2]];
    const [fertility, juvenile, adult] = sums.map((sum) => sum.toFixed(2));
    return {
      numbers: sums,
      moving,
      words: `The paper's sums are ${fertility} for fertility, ${juvenile} for juvenile survival and ${adult} for adult survival. With the first year
        counted, the elasticity of juvenile survival is ${counted[1].toFixed(2)}, and first place goes to <b>${topRanked(counted)}</b>.`,
      python: `lh.minimal_pattern(alpha=${alpha}, sa=${sa}, lambda1=${lambda1})`,
    };
  },
};
