// A document on the page: its cells in order, the bar above them, and the contents beside them.

const NEAR = "700px 0px"; // around the window, within which results are fetched and drawn
const LINK_TO_ANOTHER_PAGE = ":is([data-testid=stTopNavLink], [data-testid=stSidebarNavLink]):not([href*='/notebook'])";
const SCROLL_PAUSE = 80; // milliseconds, so that a jump does not fetch all that it passes
const MOST_RESULTS_KEPT_DRAWN = 12; // a document with no more has all of them drawn, so that it prints whole
const CHANGES_ORDER = ["insert", "duplicate", "move", "delete"];

class Page {
  constructor(root, data) {
    Object.assign(this, { root, id: data.document, script: data.script, cells: new Map(), order: [] });
    this.link = new Link(data.storage_key, () => this.describe());
    this.list = this.part("cells");
    this.title = new SavedText(this.part("title"), this.link, (change) => this.command("rename", change));
    this.title.box.addEventListener("blur", () => this.link.send());
    this.title.box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      (this.cells.get(this.order[0])?.element ?? this.part("end").querySelector("button")).focus();
    });
    for (const name of ["run", "stop", "undo", "redo"]) this.part(name).onclick = () => this.command(name);
    this.part("end").replaceChildren(insertRow((kind) => this.insert(kind, this.order.at(-1) ?? "")));
    this.observer = new IntersectionObserver((seen) => this.onSight(seen), {
      root: root.closest("[data-testid=stMain]"),
      rootMargin: NEAR,
    });
    this.listening = new AbortController();
    const on = (target, type, listener) => target.addEventListener(type, listener, { signal: this.listening.signal });
    on(this.list, "keydown", (event) => onKey(this, event));
    on(root, "input", () => this.showSaved());
    on(this.list, "dragover", (event) => this.onDrag(event));
    on(this.list, "drop", (event) => this.onDrop(event));
    on(this.list, "dragend", () => this.markDrop());
    // After the click, or the cells would move from under the pointer between its press and its release.
    on(window, "click", () => this.finishOthers());
    on(window, "keyup", () => this.finishOthers());
    on(window, "pagehide", () => this.leave());
    on(document, "visibilitychange", () => document.hidden && this.leave());
    ignoreRepeatedClicks(root, this.listening.signal);
    prepareForPrinting(root, this.listening.signal);
    on(window, "focus", () => this.link.send());
    // Already at the press, which takes the focus from a text and would send it. A beacon sends it when the page goes.
    for (const type of ["pointerdown", "click"]) {
      on(window, type, ({ target }) => target.closest?.(LINK_TO_ANOTHER_PAGE) && this.link.navigating());
    }
  }

  part(name) {
    return this.root.querySelector(`[data-part=${name}]`);
  }

  command(name, values) {
    if (name !== "write" && name !== "rename") this.flush();
    this.refusing?.forEach((place) => setHidden(place, true));
    const number = this.link.command(name, values);
    this.showSaved();
    return number;
  }

  boxes() {
    return [...this.root.querySelectorAll("textarea")].map((box) => box.saved);
  }

  flush() {
    this.boxes().forEach((box) => box.flush());
  }

  // A phone may end a hidden page without another event.
  leave() {
    this.flush();
    this.link.sendByBeacon();
  }

  // Brings one more result of a short document near, once those in sight have arrived.
  drawNext() {
    const results = [...this.cells.values()].filter((cell) => cell.kind !== "text");
    this.keepsAllDrawn = results.length <= MOST_RESULTS_KEPT_DRAWN;
    if (this.keepsAllDrawn && this.sighted && !this.lacking().length) {
      for (const cell of results.filter((each) => !each.near)) {
        cell.setNear(true);
        if (cell.has !== cell.version) break;
      }
    }
  }

  describe() {
    const cells = [...this.cells.values()];
    return {
      near: cells.filter((cell) => cell.near).map((cell) => cell.id),
      lacking: this.lacking(),
      naming: document.activeElement === this.title.box,
    };
  }

  lacking() {
    const lacks = (cell) => (cell.near || cell.kind === "text") && cell.version && cell.has !== cell.version;
    return [...this.cells.values()].filter(lacks).map((cell) => cell.id);
  }

  onSight(seen) {
    for (const { target, isIntersecting } of seen) {
      if (isIntersecting || !this.keepsAllDrawn) target.cell.setNear(isIntersecting);
    }
    this.sighted = true;
    this.drawNext();
    clearTimeout(this.scrolling);
    this.scrolling = setTimeout(() => this.lacking().length && this.link.send(), SCROLL_PAUSE);
  }

  receive(reply) {
    if (reply === this.reply) return;
    const isFirst = !this.reply;
    this.reply = reply;
    this.link.acknowledge(reply);
    this.title.receive(reply.title);
    // While the server has not yet seen a change of order, the page's own order is the newer.
    const isAhead = !isFirst && this.link.commands.some(([, name]) => CHANGES_ORDER.includes(name));
    if (!isAhead) this.arrange(reply.cells);
    // Before the forms are drawn, or the server's value would take the place of the refused one.
    if (reply.page === this.link.page) this.showRefusal(reply.refusal);
    for (const [id, , version, freshness, source] of reply.cells) {
      const cell = this.cells.get(id);
      if (!cell) continue;
      cell.version = version;
      if (id in reply.contents) {
        cell.has = version;
        cell.receive(reply.contents[id]);
      }
      cell.setStatus(freshness, reply.run.waiting.indexOf(id), reply.run.errors[id]);
      cell.showSource?.(reply.instances, source);
      cell.form?.draw();
    }
    this.drawNext();
    this.showBar(reply);
    this.showContents();
    if (reply.show && reply.show.reply !== this.shownAt) this.goTo(this.cells.get(reply.show.cell));
    this.shownAt = reply.show?.reply;
    if (isFirst || (!this.link.commands.length && this.lacking().length)) this.link.send();
  }

  // `cells` lists ids and kinds. Elements that are in their places are not touched, so they keep focus and charts.
  arrange(cells) {
    const wanted = new Set(cells.map(([id]) => id));
    for (const [id, cell] of this.cells) {
      if (wanted.has(id)) continue;
      cell.typed?.flush();
      cell.setNear(false);
      this.observer.unobserve(cell.element);
      cell.element.remove();
      this.cells.delete(id);
    }
    const focused = document.activeElement;
    let next = this.list.firstChild;
    for (const [id, kind] of cells) {
      if (!this.cells.has(id)) {
        this.cells.set(id, kind === "text" ? new TextCell(this, id) : new ResultCell(this, id, kind));
        this.observer.observe(this.cells.get(id).element);
      }
      const placed = this.cells.get(id).element;
      if (placed === next) next = next.nextSibling;
      else this.list.insertBefore(placed, next);
    }
    if (focused !== document.activeElement && this.list.contains(focused)) focused.focus({ preventScroll: true });
    this.order = [...wanted];
    setHidden(this.part("empty"), cells.length > 0);
  }

  // Shows a cell in its new place at once. The server's reply confirms it.
  place(id, kind, after) {
    const cells = this.order.filter((other) => other !== id).map((other) => [other]);
    if (after !== undefined) cells.splice(cells.findIndex(([other]) => other === after) + 1, 0, [id, kind]);
    this.arrange(cells);
    this.cells.get(id)?.setNear(true);
    return this.cells.get(id);
  }

  insert(kind, after) {
    const cell = this.place(newId(), kind, after);
    cell.command("insert", { kind, after });
    this.goTo(cell);
    if (kind !== "text") return;
    cell.receive({ text: "", html: "" });
    cell.edit();
  }

  duplicate(cell) {
    const copy = this.place(newId(), cell.kind, cell.id);
    cell.command("duplicate", { copy: copy.id });
    this.goTo(copy);
  }

  remove(cell) {
    const at = this.order.indexOf(cell.id);
    cell.command("delete");
    this.place(cell.id);
    (this.cells.get(this.order[at] ?? this.order[at - 1])?.element ?? this.part("undo")).focus({ preventScroll: true });
  }

  move(cell, after) {
    cell.command("move", { after });
    this.place(cell.id, cell.kind, after);
    cell.element.scrollIntoView({ block: "nearest" });
  }

  shift(cell, direction) {
    const neighbour = this.neighbour(cell, direction);
    if (neighbour) this.move(cell, direction > 0 ? neighbour.id : this.idBefore(neighbour));
  }

  step(cell, direction) {
    this.goTo(this.neighbour(cell, direction));
  }

  neighbour(cell, direction) {
    return this.cells.get(this.order[this.order.indexOf(cell.id) + direction]);
  }

  idBefore(cell) {
    return this.neighbour(cell, -1)?.id ?? "";
  }

  goTo(cell) {
    cell?.element.focus({ preventScroll: true });
    cell?.element.scrollIntoView({ block: "nearest" });
  }

  finishOthers() {
    for (const editing of this.list.querySelectorAll(".nb-editing:not(:focus-within)")) editing.cell.finish();
  }

  startDrag(event, cell) {
    this.dragged = cell;
    event.dataTransfer.setData("application/x-pctsp-cell", cell.id);
    event.dataTransfer.setDragImage(cell.element, cell.element.offsetWidth - 20, 10);
  }

  onDrag(event) {
    const over = event.target.closest?.(".nb-cell");
    if (!over || !event.dataTransfer.types.includes("application/x-pctsp-cell")) return;
    event.preventDefault();
    const { top, height } = over.getBoundingClientRect();
    this.markDrop(over, event.clientY < top + height / 2 ? "before" : "after");
  }

  onDrop(event) {
    const over = this.list.querySelector("[data-drop]");
    if (!over) return;
    event.preventDefault();
    const after = over.dataset.drop === "after" ? over.cell.id : this.idBefore(over.cell);
    this.markDrop();
    if (after !== this.dragged.id) this.move(this.dragged, after);
  }

  markDrop(over, side) {
    this.list.querySelector("[data-drop]")?.removeAttribute("data-drop");
    over?.setAttribute("data-drop", side);
  }

  showBar({ pending, run, undo, redo }) {
    const running = run.waiting.length > 0;
    const hadFocus = [this.part("run"), this.part("stop")].includes(document.activeElement);
    setHidden(this.part("run"), running);
    for (const name of ["stop", "progress"]) setHidden(this.part(name), !running);
    if (hadFocus) this.part(running ? "stop" : "run").focus({ preventScroll: true });
    this.part("run").setAttribute("aria-disabled", !pending);
    this.part("progress").value = run.share ?? 0;
    const idle = pending ? `${pending} to bring up to date` : "All up to date";
    setText(this.part("status"), running ? run.words : idle);
    for (const [name, words, step] of [["undo", "Undo", undo], ["redo", "Redo", redo]]) {
      this.part(name).setAttribute("aria-disabled", !step);
      this.part(name).title = step ? `${words} ${step}` : `Nothing to ${name}`;
    }
    this.showSaved();
  }

  showSaved() {
    const unsaved = this.link.commands.length > 0 || document.activeElement?.saved?.dirty;
    setText(this.part("saved"), unsaved ? "Saving…" : "Saved");
  }

  showRefusal(refusal) {
    if (!refusal || refusal.number === this.refused) return;
    this.refused = refusal.number;
    const cell = [...this.cells.values()].find((each) => each.refuse?.(refusal.number));
    const place = cell?.refusal ?? this.part("error");
    setText(place, refusal.words);
    setHidden(place, false);
    this.refusing = [place, this.part("error")];
  }

  showContents() {
    const headings = [...this.list.querySelectorAll(".nb-text > :is(h1, h2, h3)")];
    if (headings.length === this.headings?.length && headings.every((each, at) => each === this.headings[at])) return;
    this.headings = headings;
    const link = (heading) => {
      const onclick = () => {
        heading.closest(".nb-cell").focus({ preventScroll: true });
        heading.scrollIntoView();
      };
      return element("button", { type: "button", "data-level": heading.tagName, onclick }, heading.textContent);
    };
    this.part("contents").replaceChildren(...headings.filter((heading) => heading.textContent).map(link));
  }

  close() {
    this.flush();
    this.link.close();
    this.listening.abort();
    this.observer.disconnect();
    this.arrange([]);
  }
}

function mountDocument(view) {
  const root = view.parentElement.querySelector(".nb-page");
  root.page ??= new Page(root, view.data);
  root.page.link.post = (message) => view.setStateValue("message", message);
  root.page.receive(view.data);
  return () => {
    // Streamlit also calls this when a reply overtakes the one before it, and the document stays on the page.
    if (root.isConnected) return;
    root.page?.close();
    root.page = undefined;
  };
}
