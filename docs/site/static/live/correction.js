// Notebook 24: the five elasticities by Oli and Dobson's method, and as Mollet (2004) corrects them.
"use strict";

const FIVE = ["fertility, E(m)", "juvenile survival, E(Sj)", "adult survival, E(Sa)", "first breeding, E(α)", "last breeding, E(ω)"];
const METHODS = [["#D55E00", "square", "Oli and Dobson's method (upper bar)"], ["#0072B2", "square", "corrected (lower bar)"]];

/** Solve a life table with whole ages, whose first litter may differ from the later ones. */
function solveTwoLitters({ alpha, adultYears, sj, sa }, first, later) {
  const births = (r) =>
    Array.from({ length: adultYears + 1 }, (_, year) => (year ? later : first) * sj ** alpha * sa ** year * Math.exp(-r * (alpha + year)));
  const total = (values) => values.reduce((sum, value) => sum + value);
  const r = bisect((trial) => total(births(trial)) - 1, -6, 6);
  const shares = births(r);
  const abar = alpha + total(shares.map((share, year) => share * year));
  // The slope of the characteristic function against the number of breeding ages (eq. A2.10).
  const u = Math.log(sa) - r;
  const oneMoreAge = later * sj ** alpha * Math.exp(u * (adultYears + 1) - r * alpha) * (u === 0 ? 1 : u / Math.expm1(u));
  const byAges = [alpha * (Math.log(sj) - r - oneMoreAge), (alpha + adultYears) * oneMoreAge];
  return { lambda1: Math.exp(r), abar, firstTime: shares[0], byAges };
}

FIGURES.correction = {
  sliders: {
    alpha: ["α, age at first reproduction", 1, 1, 15, 1],
    adultYears: ["ω − α, further breeding years", 5, 1, 50, 1],
    sj: ["Sj, juvenile survival", 0.111, 0.05, 1, 0.001],
    sa: ["Sa, adult survival", 0.661, 0.05, 1, 0.001],
    f: ["F, the element of the top row", 0.771, 0.02, 4, 0.001],
  },
  key: METHODS,
  still: () =>
    panel("Bars for the absolute values of five elasticities, by both methods.", FIVE.map((name, row) => text([4, 16 + 64 * row], name, "start")).join("")),
  at(values) {
    const { alpha, adultYears, sj, sa, f } = values;
    const oneF = solveTwoLitters(values, f / sj, f / sa);
    const m = f / (oneF.firstTime * sj + (1 - oneF.firstTime) * sa); // the fertility that keeps λ₁
    const oneM = solveTwoLitters(values, m, m);
    const reported = [1, alpha - oneF.firstTime, oneF.abar - alpha - 1 + oneF.firstTime, ...oneF.byAges].map((part) => part / oneF.abar);
    const corrected = [1, alpha, oneM.abar - alpha, ...oneM.byAges].map((part) => part / oneM.abar);
    const sizes = [reported, corrected].map((five) => five.map(Math.abs));
    const longest = Math.max(1, ...sizes.flat());
    const drawing = sizes.flatMap((five, method) =>
      five.map((size, row) => {
        const [y, width] = [22 + 64 * row + 19 * method, (315 * size) / longest];
        return `<rect x="4" y="${y}" width="${width}" height="17" fill="${METHODS[method][0]}"/>` + text([8 + width, y + 13], size.toFixed(2), "start");
      }),
    );
    const [before, after] = sizes.map((five) => {
      const most = Math.max(...five);
      return [FIVE.filter((_, row) => five[row] >= most - 1e-9).map((name) => name.split(", ")[1]).join(" and "), most.toFixed(2)];
    });
    return {
      numbers: [...reported, ...corrected],
      moving: [drawing.join("")],
      words: `λ₁ is ${oneF.lambda1.toFixed(3)}, and F/α is ${(f / alpha).toFixed(2)}. By their method, first place goes to ${before[0]}, at ${before[1]}.
        After the correction it goes to <b>${after[0]}</b>, at ${after[1]}. The bars are absolute values, because the elasticity of α is usually negative.`,
      python: `model = lh.ConstantF(alpha=${alpha}, omega=${alpha + adultYears}, sj=${sj}, sa=${sa}, f=${f}); a, b = model.solve(), model.corrected().solve(); a.biased_pattern("post"), a.E_alpha, a.E_omega, b.elasticities, b.E_alpha, b.E_omega`,
    };
  },
};
