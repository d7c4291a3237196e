// One cell on the page. Its HTML comes from the server, which has escaped all that users wrote.

const KINDS = {
  text: "Text",
  instance: "Instance",
  solve: "Solve",
  "break-even": "Break-even",
  ranking: "Ranking",
  "trade-off": "Trade-off",
};
const QUESTIONS = ["solve", "change", "break-even", "ranking", "trade-off"];
const WARNINGS = {
  "out of date": "Out of date: its instance was changed after this was computed.",
  "not run": "This has not been run.",
};

function insertRow(insert) {
  const buttons = Object.entries(KINDS).map(([kind, name]) => {
    const label = `Add ${name.toLowerCase()}`;
    return element("button", { type: "button", "aria-label": label, onclick: () => insert(kind) }, `+ ${name}`);
  });
  return element("div", { class: "nb-insert", role: "group", "aria-label": "Add a cell" }, ...buttons);
}

class Cell {
  constructor(page, id, kind) {
    Object.assign(this, { page, id, kind, link: page.link });
    this.element = element("div", { class: "nb-cell", role: "group", tabindex: 0, "data-kind": kind });
    this.element.setAttribute("aria-label", `${KINDS[kind] ?? kind} cell`);
    this.element.cell = this;
    // The controls are made on first use, which keeps a long document light.
    for (const type of ["pointerenter", "focusin"]) this.element.addEventListener(type, () => this.addControls());
  }

  command(name, values = {}) {
    return this.page.command(name, { cell: this.id, ...values });
  }

  savedText(box, field) {
    return new SavedText(box, this.link, (change) => this.command("write", { field, ...change }));
  }

  addControls() {
    if (this.tools) return;
    const { page } = this;
    const handle = element("span", { class: "nb-handle", draggable: "true", title: "Drag to move" }, icon("drag"));
    handle.addEventListener("dragstart", (event) => page.startDrag(event, this));
    this.tools = element(
      "div",
      { class: "nb-tools", role: "group", "aria-label": "This cell" },
      ...this.ownTools(),
      iconButton("up", "Move up", "Alt+↑", () => page.shift(this, -1)),
      iconButton("down", "Move down", "Alt+↓", () => page.shift(this, 1)),
      iconButton("duplicate", "Duplicate", "", () => page.duplicate(this)),
      iconButton("delete", "Delete cell", "D D", () => page.remove(this)),
      handle,
    );
    this.element.prepend(this.tools);
    this.element.append(insertRow((kind) => page.insert(kind, this.id)));
  }

  setNear(near) {
    this.near = near;
  }

  setStatus() {}
}

class TextCell extends Cell {
  constructor(page, id) {
    super(page, id, "text");
    this.output = element("div", { class: "nb-text", ondblclick: () => this.edit() });
    this.element.append(this.output);
  }

  ownTools() {
    return [iconButton("edit", "Edit text", "Enter", () => this.edit())];
  }

  receive({ text, html }) {
    this.text = text;
    this.typed?.receive(text);
    if (html !== this.html) this.output.innerHTML = this.html = html;
  }

  edit() {
    if (this.text === undefined) return;
    if (!this.typed) {
      const placeholder = "Markdown: ## a heading, **bold**, - a list, $x^2$";
      const box = element("textarea", { class: "nb-source", "aria-label": "Text, in Markdown", placeholder, rows: 2 });
      this.typed = this.savedText(box, "text");
      this.typed.receive(this.text);
      this.output.before(box);
    }
    this.element.classList.add("nb-editing");
    this.typed.fit();
    this.typed.box.focus();
  }

  get editing() {
    return this.element.classList.contains("nb-editing");
  }

  finish() {
    if (!this.editing) return;
    this.typed.flush();
    this.element.classList.remove("nb-editing");
  }
}

class ResultCell extends Cell {
  constructor(page, id, kind) {
    super(page, id, kind);
    this.words = element("span");
    this.runButton = element("button", { type: "button", onclick: () => this.run() }, "Run");
    this.warning = element("p", { class: "nb-warning", hidden: "" }, this.words, this.runButton);
    this.output = element("div", { class: "nb-output nb-loading" });
    this.refusal = element("p", { class: "nb-error", role: "alert", hidden: "" });
    this.element.append(this.warning, this.output, this.refusal);
    if (QUESTIONS.includes(kind)) this.choice = new SourceChoice((source, seen) => this.command("follow", { source, seen }));
    else if (kind === "instance") this.label = element("p", { class: "nb-follows" });
    this.output.before(this.choice?.element ?? this.label ?? "");
  }

  showSource(labels, source) {
    if (this.label) setText(this.label, labels[this.id]?.split(":")[0] ?? "");
    if (this.choice && !this.link.awaits(this.choice.number)) this.choice.show(labels, source);
  }

  // Whether the command with this number came from this cell.
  refuse(number) {
    return this.choice?.number === number || this.form?.refuse(number);
  }

  ownTools() {
    const run = QUESTIONS.includes(this.kind) && iconButton("run", "Run this cell", "Shift+Enter", () => this.run());
    const open = this.kind !== "table" && iconButton("open", "Open on its page", "O", () => this.command("open"));
    return [run, open];
  }

  run() {
    if (QUESTIONS.includes(this.kind)) this.command("run");
  }

  receive({ html, charts, form, caption, note }) {
    const shown = JSON.stringify([html, charts]);
    if (shown !== this.shown) {
      const unfolded = [...this.output.querySelectorAll(".nb-folded")].map((details) => details.open);
      this.clearCharts();
      Object.assign(this, { shown, charts });
      this.output.innerHTML = html;
      this.output.classList.remove("nb-loading");
      this.output.querySelectorAll(".nb-folded").forEach((details, at) => (details.open = unfolded[at] ?? false));
      this.element.setAttribute("aria-label", this.output.querySelector("h3").textContent);
      this.setNear(this.near);
    }
    if (!this.caption) this.addInputs(form);
    if (form) this.form?.receive(form);
    setText(this.note, note);
    this.caption.receive(caption);
  }

  addInputs(form) {
    const title = this.kind === "instance" ? "Change prizes and rules" : "Settings";
    if (form) this.form = new Form(title, this.link, (name, text, seen) => this.command("enter", { name, text, seen }));
    const look = { class: "nb-caption", "aria-label": "Caption", placeholder: "Add a caption", rows: 1 };
    this.caption = this.savedText(element("textarea", look), "caption");
    this.note = element("p", { class: "nb-note" });
    if (this.form) this.refusal.before(this.form.element);
    this.refusal.after(this.note, this.caption.box);
  }

  // Only the charts near the window are drawn.
  setNear(near) {
    this.near = near;
    if (!near) this.clearCharts();
    else if (this.charts && !this.drawn) {
      const frames = [...this.output.querySelectorAll(".nb-chart")];
      const { script } = this.page;
      this.drawn = frames.map((parentElement, at) => mountChart({ parentElement, data: { ...this.charts[at], script } }));
    }
  }

  clearCharts() {
    this.drawn?.forEach((clearChart) => clearChart());
    this.drawn = undefined;
  }

  setStatus(freshness, place, error) {
    const queued = place === 0 ? "Running…" : place > 0 ? "Waiting to run…" : "";
    const words = [freshness === "not run" && queued ? "" : WARNINGS[freshness], queued || error].filter(Boolean);
    setText(this.words, words.join(" "));
    setHidden(this.warning, !words.length);
    setHidden(this.runButton, place >= 0);
    this.element.classList.toggle("nb-out-of-date", freshness === "out of date");
  }

  edit() {
    if (!this.form) return this.caption?.box.focus();
    this.form.element.open = true;
    this.form.draw();
    this.form.body.querySelector("input, select").focus();
  }

  finish() {}
}
