// Draws the pivot tables of pivots.py, and filters them and the plain tables. Names only ever become text nodes.
"use strict";
(() => {
  const ROWS = 40, COLUMNS = 60, FAMILIES = 30; // drawn at first; each click on "more" draws four times as many
  const UNFOLDED = 8; // families
  const FEW = 100; // rows of a plain table, which the filter unfolds
  const NONE = -1;
  const large = new Intl.NumberFormat("en-US", { maximumFractionDigits: 2 });
  const small = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });
  const shown = (cell) => (typeof cell === "string" ? cell : (Math.abs(cell) < 10 ? small : large).format(cell));

  function element(name, properties, ...children) {
    const made = Object.assign(document.createElement(name), properties);
    made.append(...children);
    return made;
  }

  const more = (text, onclick) => element("button", { type: "button", onclick }, text);

  // The places of the cells whose family or labels hold every word. A word that is a whole label matches only that
  // label, so that "w1" does not bring "w10".
  function matching(family, words) {
    let places = family.cells.map((_, place) => place);
    const name = family.name.toLowerCase();
    family.lowered ??= family.labels.map((labels) => labels.map((label) => label.toLowerCase()));
    for (const word of words) {
      const whole = family.lowered.some((labels) => labels.includes(word));
      if (!whole && name.includes(word)) continue;
      const fits = family.lowered.map((labels) => labels.map((label) => (whole ? label === word : label.includes(word))));
      places = places.filter((place) => fits.some((fit, index) => fit[family.codes[index][place]]));
    }
    return places;
  }

  const keyOf = (family, indices, place) => indices.map((index) => family.codes[index][place]).join();

  // An assignment such as work[nurse,day,shift] reads best with the shift inside the cell. The last of the other
  // indices runs across, unless it has too many labels.
  function firstLayout(family) {
    const all = family.labels.map((_, index) => index), last = all.length - 1;
    const keys = () => new Set(family.cells.map((_, place) => keyOf(family, all.slice(0, last), place)));
    const assigns = last > 1 && family.cells.every((cell) => cell === 1) && keys().size === family.cells.length;
    const inside = assigns && family.labels[last].length <= family.labels[last - 1].length ? last : NONE;
    const free = all.filter((index) => index !== inside);
    const across = free.length > 1 ? free.findLast((index) => family.labels[index].length <= COLUMNS) : NONE;
    return { across: across ?? NONE, inside, rows: ROWS, columns: COLUMNS };
  }

  function grid(family, places, view, redraw) {
    const down = family.labels.map((_, index) => index).filter((index) => index !== view.across && index !== view.inside);
    const label = (index, place) => family.labels[index][family.codes[index][place]];
    const column = (place) => (view.across === NONE ? 0 : family.codes[view.across][place]);
    const groups = new Map();
    for (const place of places) {
      const key = keyOf(family, down, place);
      groups.has(key) ? groups.get(key).push(place) : groups.set(key, [place]);
    }
    const order = (one, other) => down.reduce((sign, index) => sign || family.codes[index][one[0]] - family.codes[index][other[0]], 0);
    const rows = [...groups.values()].sort(order);
    const allColumns = [...new Set(places.map(column))].sort((one, other) => one - other);
    const columns = allColumns.slice(0, view.columns);
    const sums = view.across !== NONE && places.every((place) => typeof family.cells[place] === "number");
    const sum = (some) => shown(some.reduce((total, place) => total + family.cells[place], 0));
    const text = (place) => {
      const cell = family.cells[place];
      return view.inside === NONE ? shown(cell) : label(view.inside, place) + (cell === 1 ? "" : `: ${shown(cell)}`);
    };
    const line = (kind, name, cells, total) =>
      element("tr", {}, element("th", {}, element("span", { className: "name" }, name)), ...cells.map((cell) => element(kind, {}, cell)),
        ...(sums ? [element(kind, { className: "total" }, total)] : []));
    const byColumn = (some, show) => {
      const cells = new Map(columns.map((code) => [code, []]));
      for (const place of some) cells.get(column(place))?.push(place);
      return [...cells.values()].map(show);
    };
    const headings = columns.map((code) => (view.across === NONE ? "Value" : family.labels[view.across][code]));
    const body = rows.slice(0, view.rows).map((row) =>
      line("td", down.map((index) => label(index, row[0])).join(", "), byColumn(row, (cell) => cell.map(text).join(", ")), sums && sum(row)));
    const table = element("table", { className: "pivot" }, element("thead", {}, line("th", "", headings, "Total")), element("tbody", {}));
    for (const row of body) table.tBodies[0].append(row);
    if (sums && rows.length > 1) table.append(element("tfoot", {}, line("td", "Total", byColumn(places, sum), sum(places))));
    const parts = [element("div", { className: "scroll" }, table)];
    for (const [what, count] of [["rows", rows.length], ["columns", allColumns.length]]) {
      if (count > view[what]) parts.push(more(`${shown(view[what])} of ${shown(count)} ${what}: show more`, () => redraw({ [what]: 4 * view[what] })));
    }
    return parts;
  }

  function chooser(family, view, role, title, nothing, redraw) {
    const sample = (labels) => labels.slice(0, 2).join(", ") + (labels.length > 2 ? ", …" : "");
    const options = [new Option(nothing, NONE), ...family.labels.map((labels, index) => new Option(sample(labels), index))];
    const select = element("select", { name: role }, ...options);
    select.value = view[role];
    select.onchange = () => {
      const other = role === "across" ? "inside" : "across", index = Number(select.value);
      redraw({ [role]: index, [other]: view[other] === index ? NONE : view[other] });
    };
    return element("label", {}, `${title} `, select);
  }

  function familyBlock(family, places, noun, open) {
    const count = places.length < family.cells.length
      ? `${shown(places.length)} of the ${shown(family.cells.length)} ${noun}`
      : `${shown(places.length)} of ${shown(family.size)} ${noun}`;
    const summary = element("summary", {}, element("b", {}, family.name || "Without an index"), " ", element("span", {}, count));
    const content = element("div", {}), block = element("details", { open }, summary, content);
    function redraw(changes) {
      const view = Object.assign((family.view ??= firstLayout(family)), changes);
      const choosers = family.labels.length < 2 ? [] : [
        chooser(family, view, "across", "Across", "nothing", redraw),
        chooser(family, view, "inside", "In the cells", "values", redraw),
      ];
      content.replaceChildren(...choosers, ...grid(family, places, view, redraw));
    }
    block.ontoggle = () => block.open && !content.firstChild && redraw();
    if (open) redraw();
    return block;
  }

  function pivots(holder) {
    const families = JSON.parse(holder.querySelector("script").textContent);
    const content = holder.appendChild(element("div", {}));
    return function draw(words, most = FAMILIES) {
      const found = families.map((family) => [family, matching(family, words)]).filter(([, places]) => places.length);
      content.replaceChildren(...found.slice(0, most).map((pair, rank) => familyBlock(...pair, holder.dataset.noun, rank < UNFOLDED)));
      if (found.length > most) content.append(more(`${shown(most)} of ${shown(found.length)} families: show more`, () => draw(words, 4 * most)));
      if (!found.length) content.append(element("p", {}, words.length ? "Nothing matches." : "None."));
    };
  }

  const drawers = new Map([...document.querySelectorAll(".pivots")].map((holder) => [holder, pivots(holder)]));
  for (const draw of drawers.values()) draw([]);
  for (const scope of document.querySelectorAll(".filter")) {
    const box = scope.querySelector("input");
    box.oninput = () => {
      const words = box.value.toLowerCase().split(/[\s,*[\]()]+/).filter(Boolean);
      for (const holder of scope.querySelectorAll(".pivots")) drawers.get(holder)(words);
      for (const row of scope.querySelectorAll(".plain tbody tr")) {
        const name = row.cells[0].textContent.toLowerCase();
        row.hidden = !words.every((word) => name.includes(word));
      }
      for (const block of scope.querySelectorAll("details:has(.plain)")) {
        const count = block.querySelectorAll("tbody tr:not([hidden])").length;
        block.hidden = !count;
        block.open ||= words.length > 0 && count > 0 && count <= FEW;
      }
    };
  }
})();
