// The <live-figure> element, which conf.py puts before a still picture. Each file in live/ defines a figure:
//   sliders      [label, start, lowest, highest, step] by name; also lists and checkboxes
//   ordered      two sliders, of which the second cannot be below the first
//   endless      a slider whose highest value stands for infinity
//   key, still   the legend, and the parts of the drawing that never change
//   at           for some values: the moving parts, the words, the numbers and the Python that gives them.
//                It may add targets, which a reader can point at, and a table to download.
"use strict";

const HINT = "Point at a population, tap it or choose it from the list, to see its name and rates.";

function controlsOf(figure, populations) {
  const lists = Object.entries(figure.lists?.(populations) ?? {}).map(
    ([name, [label, choices]]) =>
      `<label>${label} <select name="${name}">${choices.map((choice) => `<option>${choice}</option>`).join("")}</select></label>`,
  );
  const sliders = Object.entries(figure.sliders).map(
    ([name, [label, start, lowest, highest, step]]) =>
      `<label><span>${label}: <b data-for="${name}"></b></span>
       <input type="range" name="${name}" aria-label="${label}" min="${lowest}" max="${highest}" step="${step}" value="${start}"></label>`,
  );
  const checkboxes = Object.entries(figure.checkboxes ?? {}).map(
    ([name, [label, checked]]) => `<label class="check"><input type="checkbox" name="${name}" ${checked ? "checked" : ""}> ${label}</label>`,
  );
  return [...lists, ...sliders, ...checkboxes].join("");
}

function finderOf(populations) {
  const sorted = populations.toSorted((a, b) => a.name.localeCompare(b.name));
  const options = sorted.map((one) => `<option value="${one.row}">${one.name} (row ${one.row})</option>`);
  return `<label class="finder">Find a population <select><option value="">none</option>${options.join("")}</select></label>
    <p class="pointed" aria-live="polite">${HINT}</p>`;
}

function asCsv(rows) {
  const cell = (value) => (typeof value === "string" ? `"${value.replaceAll('"', '""')}"` : value);
  return [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(cell))].map((cells) => cells.join(",")).join("\n");
}

class LiveFigure extends HTMLElement {
  connectedCallback() {
    this.figure = FIGURES[this.getAttribute("kind")];
    this.populations = JSON.parse(this.getAttribute("populations") ?? "[]");
    this.innerHTML = `<div class="panels">${this.figure.still(this.populations)}</div>
      <div class="key">${keyOf(this.figure.key)}</div>
      <div class="sliders">${controlsOf(this.figure, this.populations)}</div>
      <p class="words" aria-live="polite"></p>
      ${this.populations.length ? finderOf(this.populations) : ""}
      <p class="download" hidden><a href="#" download="${this.getAttribute("kind")}.csv">Download these numbers (CSV)</a></p>
      <p class="python">In Python, after <code>import lhtools as lh</code>:<br><code class="line"></code></p>`;
    this.querySelector(".sliders").addEventListener("input", (event) => this.update(event.target.name));
    this.querySelector(".download a").addEventListener("click", (event) => {
      event.target.href = `data:text/csv;charset=utf-8,${encodeURIComponent(asCsv(this.shown.table))}`;
    });
    this.finder = this.querySelector(".finder select");
    this.finder?.addEventListener("input", () => this.find());
    if (this.finder) this.querySelectorAll(".panels svg").forEach((svg, side) => this.followPointer(svg, side));
    this.update();
    this.classList.add("running"); // only now does book.css hide the still picture
  }

  slider(name) {
    return this.querySelector(`.sliders [name=${name}]`);
  }

  /** The later age cannot be below the earlier, so the slider that moved pushes the other. */
  keepOrder(moved) {
    const [earlier, later] = this.figure.ordered.map((name) => this.slider(name));
    if (later.valueAsNumber >= earlier.valueAsNumber) return;
    if (moved === later.name) earlier.value = later.value;
    else later.value = earlier.value;
  }

  values() {
    const valueOf = (control) => {
      if (control.type === "checkbox") return control.checked;
      if (control.type !== "range") return control.value;
      return control.name === this.figure.endless && control.value === control.max ? Infinity : control.valueAsNumber;
    };
    return Object.fromEntries([...this.querySelectorAll(".sliders [name]")].map((control) => [control.name, valueOf(control)]));
  }

  update(moved) {
    if (this.figure.ordered) this.keepOrder(moved);
    const values = this.values();
    for (const name of Object.keys(this.figure.sliders)) {
      this.querySelector(`[data-for=${name}]`).textContent = values[name] === Infinity ? "∞" : values[name];
      this.slider(name).setAttribute("aria-valuetext", values[name] === Infinity ? "no last age" : values[name]);
    }
    this.shown = this.figure.at(values, this.populations);
    this.numbers = this.shown.numbers;
    this.querySelectorAll(".moving").forEach((layer, side) => (layer.innerHTML = this.shown.moving[side]));
    this.querySelector(".words").innerHTML = this.shown.words;
    this.querySelector(".line").textContent = this.shown.python;
    this.querySelector(".python").hidden = !this.shown.python;
    this.querySelector(".download").hidden = !this.shown.table;
    if (this.finder && !this.found()) this.finder.value = ""; // its group is no longer shown
    if (this.finder) this.mark(this.found());
  }

  found() {
    return this.shown.targets.find((target) => target.row === Number(this.finder.value));
  }

  find() {
    const one = this.populations.find((population) => population.row === Number(this.finder.value));
    const changes = one && this.figure.reveal ? this.figure.reveal(one, this.values()) : {};
    for (const [name, value] of Object.entries(changes)) this.slider(name).value = value;
    this.update();
  }

  /** Pointing names a population for the moment, and a click or a tap chooses it. */
  followPointer(svg, side) {
    const targetOf = (event) => {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
      const nearest = this.shown.targets[nearestTo([x, y], this.shown.targets.map((target) => target.places[side]))];
      return distance(nearest.places[side], [x, y]) < 15 ? nearest : undefined;
    };
    svg.addEventListener("pointermove", (event) => this.mark(targetOf(event) ?? this.found()));
    svg.addEventListener("pointerleave", () => this.mark(this.found()));
    svg.addEventListener("pointerdown", (event) => {
      this.finder.value = targetOf(event)?.row ?? "";
      this.mark(this.found());
    });
  }

  mark(target) {
    this.querySelector(".pointed").innerHTML = target?.words ?? HINT;
    this.querySelectorAll(".ring").forEach((layer, side) => (layer.innerHTML = target ? ring(target.places[side]) : ""));
  }
}

customElements.define("live-figure", LiveFigure);
