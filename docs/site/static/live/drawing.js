// Drawing and words that several figures share. Colours and shapes are those of lhtools.plots.
"use strict";

const RATES = ["fertility", "juvenile survival", "adult survival"];
const GROUPS = {
  shark: ["#0072B2", "circle"],
  turtle: ["#E69F00", "square"],
  mammal: ["#009E73", "triangle"],
  bird: ["#CC79A7", "diamond"],
};
const ANSWERS = {
  pattern: ["#0072B2", "circle", "unbiased pattern"],
  post: ["#D55E00", "square", "matrix-element sums, post-breeding"],
  pre: ["#009E73", "triangle", "matrix-element sums, pre-breeding"],
};
const SHAPES = {
  circle: "M-1,0a1,1 0 1,0 2,0a1,1 0 1,0 -2,0",
  square: "M-.9,-.9h1.8v1.8h-1.8z",
  triangle: "M0,-1.2L1.1,.8H-1.1z",
  diamond: "M0,-1.2L1,0L0,1.2L-1,0z",
};

const text = ([x, y], words, anchor = "middle") =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${words}</text>`;
const line = (points, style) => `<polyline points="${points.join(" ")}" fill="none" ${style}/>`;
const marker = (at, [color, shape], size, fill = color) =>
  `<path d="${SHAPES[shape]}" transform="translate(${at}) scale(${size})" fill="${fill}"
     stroke="${color}" vector-effect="non-scaling-stroke"/>`;
const panel = (label, still) =>
  `<svg viewBox="0 0 360 330" role="img" aria-label="${label}">${still}<g class="moving"></g><g class="ring"></g></svg>`;
const keyOf = (entries) =>
  entries
    .map((look) => `<span><svg viewBox="-7 -7 14 14" aria-hidden="true">${marker([0, 0], look, 5)}</svg>${look[2]}</span>`)
    .join("");
const GREY = 'stroke="#999"';
const DASHED = 'stroke="#222" stroke-dasharray="5 3"';

function inTriangle(elasticities) {
  const [x, y] = place(elasticities);
  return [24 + 270 * x, 292 - 270 * y];
}

function triangle(points = "", tieLabel = "Ā = 2α") {
  const corners = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 0]].map(inTriangle);
  let drawing = line(corners, 'stroke="#222"');
  for (const alpha of [1, 2, 5, 15]) {
    const foot = inTriangle(patternOf(alpha, alpha));
    drawing += line([corners[2], foot], GREY) + text([foot[0], 306], alpha === 1 ? "α = 1" : alpha);
  }
  const tie = [[1 / 3, 1 / 3, 1 / 3], [0, 0.5, 0.5]].map(inTriangle);
  drawing += line(tie, DASHED) + text([tie[0][0] - 6, tie[0][1] + 4], tieLabel, "end");
  drawing += text([4, 324], "Fertility", "start") + text([356, 324], "Juvenile survival", "end");
  drawing += text([180, 14], "Adult survival");
  return panel("The elasticity triangle. The nearer a point is to a corner, the more that rate matters.", drawing + points);
}

function threePoints(solved) {
  const truth = inTriangle(solved.pattern);
  return ["post", "pre", "pattern"]
    .map((answer) => {
      const at = inTriangle(solved[answer]);
      return line([truth, at], `stroke="${ANSWERS[answer][0]}" stroke-width="2"`) + marker(at, ANSWERS[answer], 6);
    })
    .join("");
}

function topRanked(elasticities) {
  const most = Math.max(...elasticities);
  return RATES.filter((_, rate) => elasticities[rate] >= most * (1 - 1e-9)).join(" tied with ");
}

function verdicts(solved) {
  return `Largest elasticity: <b>${topRanked(solved.pattern)}</b>. Largest matrix-element sum: ${topRanked(solved.post)}
    with a post-breeding census, and ${topRanked(solved.pre)} with a pre-breeding census.`;
}

function pythonFor(rates) {
  const written = Object.entries(rates).map(([name, value]) => `${name}=${value === Infinity ? 'float("inf")' : value}`);
  return `s = lh.VitalRates(${written.join(", ")}).solve(); s.lambda1, s.Abar, s.pattern, s.biased_pattern("post"), s.biased_pattern("pre")`;
}

const nearestTo = (at, places) => places.reduce((best, one, index) => (distance(one, at) < distance(places[best], at) ? index : best), 0);
const ring = (at) => `<circle cx="${at[0]}" cy="${at[1]}" r="8" fill="none" stroke="#222" stroke-width="2"/>`;
const significant = (value) => Number(value.toPrecision(3));

// Each other file in this folder adds one figure. live-figure.js describes its parts.
const FIGURES = {};
