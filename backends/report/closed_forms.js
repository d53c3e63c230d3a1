// Evaluates the closed forms of a trace in floating point. trajectory_data.cpp gives their shape.
"use strict";

const FUNCTIONS = {
  base: (x) => x,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  atan: Math.atan,
  asin: (x) => Math.asin(Math.max(-1, Math.min(1, x))),
  floor: Math.floor,
  sign: Math.sign,
};

// Ascending; the constant term comes first. Each root lies between two of the derivative's.
function realRoots(coefficients) {
  if (coefficients.length < 2) return [];
  const at = (x) => coefficients.reduceRight((sum, each) => sum * x + each, 0);
  const reach = 1 + Math.max(...coefficients.map((each) => Math.abs(each / coefficients.at(-1))));
  const turns = realRoots(coefficients.slice(1).map((each, index) => each * (index + 1)));
  const ends = [-reach, ...turns, reach];
  const roots = [];
  for (let index = 1; index < ends.length; ++index) {
    let [low, high] = [ends[index - 1], ends[index]];
    if (at(low) === 0 || at(low) * at(high) > 0) continue;
    const rises = at(low) < 0;
    for (let step = 0; step < 200; ++step) {
      const middle = (low + high) / 2;
      if (at(middle) < 0 === rises) low = middle;
      else high = middle;
    }
    roots.push(high);
  }
  return roots;
}

class Evaluator {
  // `symbols` maps the name of each parameter, and `t`, to a number.
  constructor(atoms, symbols) {
    this.atoms = atoms;
    this.symbols = symbols;
    this.known = new Map();
  }

  at(time) {
    return new Evaluator(this.atoms, new Map([...this.symbols, ["t", time]]));
  }

  // For an exponential, its argument.
  atom(number) {
    if (!this.known.has(number)) {
      const [kind, first, ...rest] = this.atoms[number];
      let value = Math.PI;
      if (kind === "symbol") value = this.symbols.get(first) ?? NaN;
      else if (kind === "root") value = realRoots(rest.map((each) => this.value(each)))[first - 1];
      else if (kind === "exp") value = this.value(first);
      else if (kind === "power") value = this.value(first) ** this.value(rest[0]);
      else if (kind !== "pi") value = FUNCTIONS[kind](this.value(first));
      this.known.set(number, value);
    }
    return this.known.get(number);
  }

  product(powers) {
    let product = 1;
    let logarithm = 0;
    for (const [number, exponent] of powers) {
      const value = this.atom(number);
      const isRadicand = !Number.isInteger(exponent) && value < 0 && value > -1e-9;
      if (this.atoms[number][0] === "exp") logarithm += value * exponent;
      else product *= (isRadicand ? 0 : value) ** exponent;
    }
    return product * Math.exp(logarithm);
  }

  terms([terms, divisors]) {
    const divisor = this.product(divisors);
    return terms.map(([coefficient, powers]) => (coefficient * this.product(powers)) / divisor);
  }

  value(expression) {
    if (!Array.isArray(expression)) return expression ?? NaN;
    return this.terms(expression).reduce((sum, term) => sum + term, 0);
  }

  // `signs` has a bit each for negative, zero and positive.
  holds(formula) {
    if (formula.all) return formula.all.every((part) => this.holds(part));
    if (formula.any) return formula.any.some((part) => this.holds(part));
    const value = this.value(formula.of);
    const size = Array.isArray(formula.of) ? Math.max(...this.terms(formula.of).map(Math.abs)) : 0;
    const sign = Math.abs(value) <= 1e-13 * size ? 2 : value < 0 ? 1 : value > 0 ? 4 : 0;
    return (formula.signs & sign) !== 0;
  }

  // The two ends of what is known of a quantity.
  span(quantity) {
    if ("exact" in quantity) return Array(2).fill(this.value(quantity.exact));
    return quantity.between?.map((end) => this.value(end)) ?? [NaN, NaN];
  }
}
