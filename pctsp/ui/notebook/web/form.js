// The fields of an instance cell, or of a question's settings. cell_forms.py describes them.

const MOST_GRID_ROWS = 100;

class Form {
  // `enter(name, text)` sends a value, and returns the command's number.
  constructor(title, link, enter) {
    Object.assign(this, { link, enter, boxes: new Map() });
    this.body = element("div", { class: "nb-form" });
    const summary = element("summary", {}, title);
    this.element = element("details", { class: "nb-folded", ontoggle: () => this.draw() }, summary, this.body);
  }

  receive(form) {
    this.form = form;
    this.draw();
  }

  // The boxes are made once, and afterwards only take new values, so that the focus stays where it is.
  draw() {
    if (!this.element.open) return;
    const { fields, grid } = this.form;
    const shape = JSON.stringify([fields.map((field) => field.name), grid?.columns.map((column) => column.name)]);
    if (shape !== this.shape) this.build();
    this.shape = shape;
    for (const [name, box] of this.boxes) {
      const [column, node] = name.split(":");
      const described = (node ? grid.columns : fields).find((each) => each.name === column);
      const value = node ? described.values[node] : described.value;
      const typing = box === document.activeElement && box.value !== box.dataset.shown;
      if (!typing && !this.link.awaits(box.number) && !box.hasAttribute("aria-invalid")) {
        if (box.value !== value) box.value = value;
        box.dataset.shown = value;
      }
    }
  }

  build() {
    this.boxes.clear();
    const fields = this.form.fields.map((field) => element("label", {}, field.label, this.box(field.name, field)));
    this.body.replaceChildren(element("div", { class: "nb-fields" }, ...fields));
    if (!this.form.grid) return;
    const search = element("input", { type: "search", placeholder: "Name", oninput: () => this.list(search.value) });
    this.body.firstChild.append(element("label", {}, "Find a node", search));
    const titles = ["Node", ...this.form.grid.columns.map((column) => column.label)];
    const head = element("thead", {}, element("tr", {}, ...titles.map((title) => element("th", {}, title))));
    this.rows = element("tbody");
    this.more = element("p", { class: "nb-footer" });
    this.body.append(element("div", { class: "nb-table" }, element("table", {}, head, this.rows)), this.more);
    this.list("");
  }

  list(words) {
    const { labels, columns } = this.form.grid;
    for (const name of this.boxes.keys()) if (name.includes(":")) this.boxes.delete(name);
    const found = [...labels.keys()].filter((node) => labels[node].toLowerCase().includes(words.toLowerCase()));
    const row = (node) => {
      const boxes = columns.map(({ name, label, values }) => {
        const box = this.box(`${name}:${node}`, { value: values[node] });
        box.setAttribute("aria-label", `${label} of ${labels[node]}`);
        return element("td", {}, box);
      });
      return element("tr", {}, element("th", { scope: "row" }, labels[node]), ...boxes);
    };
    this.rows.replaceChildren(...found.slice(0, MOST_GRID_ROWS).map(row));
    const hidden = found.length - MOST_GRID_ROWS;
    setText(this.more, hidden > 0 ? `${hidden.toLocaleString("en")} more nodes: find one by its name.` : "");
  }

  box(name, { choices, placeholder, value }) {
    const options = choices?.map(([choice, words]) => element("option", { value: choice }, words));
    const box = options ? element("select", {}, ...options) : element("input", { placeholder, autocomplete: "off" });
    box.value = box.dataset.shown = value;
    box.addEventListener("change", () => {
      box.removeAttribute("aria-invalid");
      box.dataset.shown = box.value;
      box.number = this.enter(name, box.value);
    });
    this.boxes.set(name, box);
    return box;
  }

  // What was refused stays in its box, marked, so that it can be corrected.
  refuse(number) {
    const box = [...this.boxes.values()].find((each) => each.number === number);
    box?.setAttribute("aria-invalid", "true");
    return box !== undefined;
  }
}
