// The mathematics of constant rates (Mollet 2005, Appendix 2). The site's tests hold it to Python.
"use strict";

/** For c adult ages, each e^u times the last: the log of their sum, and their mean age less α. */
function adultSeries(u, c) {
  if (u > 0) {
    const fromOldest = adultSeries(-u, c);
    return { logSum: (c - 1) * u + fromOldest.logSum, mean: c - 1 - fromOldest.mean };
  }
  if (c === Infinity) return { logSum: -Math.log(-Math.expm1(u)), mean: 1 / Math.expm1(-u) };
  const logSum = Math.log(u === 0 ? c : Math.expm1(c * u) / Math.expm1(u));
  if (c * u > -0.01) {
    // Eq. A2.4 is ∞ − ∞ here, so use its Taylor series.
    return { logSum, mean: (c - 1) / 2 + ((c ** 2 - 1) * u) / 12 - ((c ** 4 - 1) * u ** 3) / 720 };
  }
  return { logSum, mean: 1 / Math.expm1(-u) - c / Math.expm1(-c * u) };
}

/** The place between two limits at which a falling function passes through 0. */
function bisect(falling, low, high) {
  for (let halving = 0; halving < 70; halving++) {
    const middle = (low + high) / 2;
    if (falling(middle) > 0) low = middle;
    else high = middle;
  }
  return high;
}

function patternOf(alpha, abar) {
  return [1, alpha, abar - alpha].map((part) => part / (abar + 1)); // A2.9
}

function solve({ alpha, omega, s1, sj, sa, m }) {
  const logFirstLitter = (r) => Math.log(m * s1) + (alpha - 1) * Math.log(sj) - alpha * r;
  const adults = (r) => adultSeries(Math.log(sa) - r, omega - alpha + 1);
  const lowest = omega === Infinity ? Math.max(Math.log(sa), -50) : -50;
  const r = bisect((trial) => logFirstLitter(trial) + adults(trial).logSum, lowest, 50); // A2.2
  const abar = alpha + adults(r).mean;
  const firstTime = Math.exp(logFirstLitter(r)); // the share of births to first-time mothers
  return {
    lambda1: Math.exp(r),
    abar,
    pattern: patternOf(alpha, abar),
    post: [1, alpha - firstTime, abar - alpha - 1 + firstTime].map((part) => part / abar), // A2.20
    pre: [1, alpha - 1, abar - alpha].map((part) => part / abar), // A2.21
  };
}

/** The place in a triangle of height 1, with fertility at the origin (§2.2). */
function place([, juvenile, adult]) {
  return [(adult + 2 * juvenile) / Math.sqrt(3), adult];
}

function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
