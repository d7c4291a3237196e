// The fields of an instance cell, or of a question's settings. cell_forms.py describes them.

const MOST_GRID_ROWS = 100;

class Form {
  // `enter(name, text, seen)` sends a value with the one that it replaces, and returns the command's number.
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
    // A question's nodes and methods change with the instance that it follows, and an instance's labels with its units.
    const words = JSON.stringify(fields.map(({ label, choices }) => [label, choices]));
    if (shape + words !== this.shape) this.rebuild();
    this.shape = shape + words;
    for (const [name, box] of this.boxes) {
      const [column, node] = name.split(":");
      const described = (node ? grid.columns : fields).find((each) => each.name === column);
      const value = node ? described.values[node] : described.value;
      const typing = box === document.activeElement && box.value !== box.dataset.shown;
      if (typing || this.link.awaits(box.number)) continue;
      box.seen = value;
      if (!box.hasAttribute("aria-invalid")) {
        if (box.value !== value) box.value = value;
        box.dataset.shown = value;
      }
    }
  }

  // The box that has the focus is kept, with what is being typed in it.
  rebuild() {
    const [name, focused] = [...this.boxes].find(([, box]) => box === document.activeElement) ?? [];
    this.rebuilding = true;
    this.build();
    const box = this.boxes.get(name);
    if (box?.matches("input") && focused.value !== focused.dataset.shown) {
      Object.assign(box, { value: focused.value, seen: focused.seen, carried: true });
    }
    box?.focus({ preventScroll: true });
    this.rebuilding = false;
  }

  build() {
    this.boxes.clear();
    const fields = this.form.fields.map((field) => element("label", {}, field.label, this.box(field.name, field)));
    this.body.replaceChildren(element("div", { class: "nb-fields" }, ...fields));
    if (!this.form.grid) return;
    const search = element("input", { type: "search", placeholder: "Name", oninput: () => this.list(search.value) });
    const { noun } = this.form.grid;
    this.body.firstChild.append(element("label", {}, `Find a ${noun}`, search));
    const titles = [noun[0].toUpperCase() + noun.slice(1), ...this.form.grid.columns.map((column) => column.label)];
    const head = element("thead", {}, element("tr", {}, ...titles.map((title) => element("th", {}, title))));
    this.rows = element("tbody");
    this.more = element("p", { class: "nb-footer" });
    this.body.append(element("div", { class: "nb-table" }, element("table", {}, head, this.rows)), this.more);
    this.list("");
  }

  list(words) {
    const { noun, labels, columns } = this.form.grid;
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
    setText(this.more, hidden > 0 ? `${hidden.toLocaleString("en")} more ${noun}s: find one by its name.` : "");
  }

  box(name, { choices, placeholder, value }) {
    const options = choices?.map(([choice, words]) => element("option", { value: choice }, words));
    const box = options ? element("select", {}, ...options) : element("input", { placeholder, autocomplete: "off" });
    box.name = name;
    box.value = box.dataset.shown = box.seen = value;
    const send = () => {
      if (this.rebuilding) return;
      box.removeAttribute("aria-invalid");
      box.carried = false;
      box.dataset.shown = box.value;
      box.number = this.enter(name, box.value, box.seen);
    };
    box.addEventListener("change", send);
    // The browser reports no change for a refused value that is entered again, or for one that `rebuild` carried over.
    box.addEventListener("keydown", ({ key }) => {
      if (key === "Enter" && (box.carried || (box.hasAttribute("aria-invalid") && box.value === box.dataset.shown))) send();
    });
    box.addEventListener("blur", () => box.carried && send());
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
