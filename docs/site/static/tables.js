// Long tables get a filter and a header that stays in view. A table that is too wide says so.
"use strict";

const LONG_TABLE = 60; // rows

const plain = (text) => text.normalize("NFD").replace(/\p{Diacritic}/gu, "").toLowerCase();

function addFilter(table, frame) {
  const rows = [...table.tBodies[0].rows];
  const words = rows.map((row) => plain([...row.cells].map((cell) => cell.textContent).join(" ")));
  const label = document.createElement("label");
  label.className = "table-filter";
  label.innerHTML = `Filter the rows <input type="search"> <span aria-live="polite">${rows.length} rows</span>`;
  label.addEventListener("input", (event) => {
    const wanted = plain(event.target.value).split(/\s+/);
    rows.forEach((row, index) => (row.hidden = !wanted.every((word) => words[index].includes(word))));
    label.lastChild.textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows`;
  });
  frame.classList.add("long-table");
  frame.before(label);
}

function addSign(frame) {
  const sign = document.createElement("p");
  sign.className = "table-sign";
  sign.textContent = "Scroll sideways for more columns →";
  frame.before(sign);
  new ResizeObserver(() => {
    sign.hidden = frame.scrollWidth <= frame.clientWidth + 1;
    frame.tabIndex = sign.hidden && !frame.classList.contains("long-table") ? -1 : 0;
  }).observe(frame);
}

for (const table of document.querySelectorAll("article table")) {
  const frame = document.createElement("div");
  frame.className = "table-frame";
  table.replaceWith(frame);
  frame.append(table);
  if (table.closest(".cell_output") && table.tBodies[0]?.rows.length > LONG_TABLE) addFilter(table, frame);
  addSign(frame);
}
