// Notebook 11: one panel of Mollet's Fig. 1, for any life span.
"use strict";

const OLDEST_ALPHA = 35;
const inContours = (z, alpha) => [42 + 305 * (z - 0.2), 290 - (265 * (alpha - 1)) / (OLDEST_ALPHA - 1)];

/** E(Sa)/E(Sj), which is (Ā − α)/α. */
const adultsOverJuveniles = (z, alpha, span) => adultSeries(Math.log(z), (span - 1) * alpha + 1).mean / alpha;

/** For each α, the z at which the ratio reaches a level. It stops at the edges of the panel. */
function contour(level, span) {
  return Array.from({ length: 137 }, (_, step) => {
    const alpha = 1 + step / 4;
    return [bisect((z) => level - adultsOverJuveniles(z, alpha, span), 0.2, 1.2), alpha];
  });
}

function labelledContour(level, span, order) {
  const inside = contour(level, span).filter(([z]) => z > 0.2001 && z < 1.1999).map((point) => inContours(...point));
  if (inside.length < 2) return "";
  const style = level === 1 ? 'stroke="#0072B2" stroke-width="2.5"' : GREY;
  const [x, y] = inside[Math.floor(inside.length * (level === 1 ? 0.15 : 0.8 - 0.13 * order))];
  return line(inside, style) + `<g class="halo">${text([x, y], level)}</g>`;
}

FIGURES.contours = {
  sliders: { span: ["ω/α, the age at last reproduction over the age at first", 3, 1.5, 20, 0.5] },
  key: [["#b9d8ee", "square", "adult survival has the larger elasticity"], ["#D55E00", "square", "Sa = λ₁"]],
  still() {
    let drawing = line([[42, 25], [42, 290], [347, 290]], 'stroke="#222"') + text([42, 14], "Contours of E(Sa)/E(Sj)", "start");
    for (const z of [0.2, 0.4, 0.6, 0.8, 1, 1.2]) drawing += text([inContours(z, 1)[0], 305], z);
    for (const alpha of [1, 10, 20, 30]) drawing += text([37, inContours(0, alpha)[1] + 4], alpha, "end");
    drawing += text([197, 324], "z = Sa/λ₁") + `<g transform="translate(13,150) rotate(-90)">${text([0, 0], "Age at first reproduction, α")}</g>`;
    return panel("Contours of the elasticity of adult survival divided by that of juvenile survival.", drawing);
  },
  at({ span }) {
    const edge = [...contour(1, span), [1.2, OLDEST_ALPHA], [1.2, 1]].map((point) => inContours(...point));
    const levels = [0.02, 0.05, 0.1, 0.25, 0.5, 1].map((level, order) => labelledContour(level, span, order));
    const atOne = line([inContours(1, 1), inContours(1, OLDEST_ALPHA)], 'stroke="#D55E00" stroke-width="2"');
    const numbers = [0.5, 1, 1.2].map((z) => adultsOverJuveniles(z, 10, span));
    return {
      numbers,
      moving: [`<polygon points="${edge.join(" ")}" fill="#b9d8ee"/>${atOne}${levels.join("")}`],
      words: `With ω/α = ${span}, the ratio is at most <b>${significant(numbers[1])}</b> in a population that is not declining.
        Adult survival matters more where it is above 1.`,
      python: `s = lh.VitalRates(alpha=10, omega=${10 * span}, sj=0.5, sa=[0.25, 0.5, 0.6], m=1).with_growth(0.5).solve(); s.Abar / 10 - 1`,
    };
  },
};
