// The page's end of a document. document_link.py is the other, and says why commands are numbered and repeated.

const PAUSE_BEFORE_SAVING = 350; // milliseconds without a key
const LONGEST_UNSAVED = 2000; // of typing without a pause
const POLL_WHILE_RUNNING = 400;
const POLL_WHILE_IDLE = 3000; // for what another tab did, and to repeat what was not acknowledged
const SILENCE_FOR_OPEN = 15000; // at most: the answer to "open" ends it
const SILENCE_FOR_NAVIGATION = 3000;

const newId = () => [...crypto.getRandomValues(new Uint8Array(16))].map((n) => n.toString(16).padStart(2, "0")).join("");

class Link {
  // `describe` gives the rest of each message: which cells are in sight, and which of them lack their content.
  constructor(storageKey, describe) {
    Object.assign(this, { describe, page: newId(), last: 0, commands: [] });
    this.unsaved = new UnsavedTyping(storageKey, this.page);
  }

  remember() {
    this.unsaved.keep(this.commands);
  }

  sendByBeacon() {
    this.unsaved.sendByBeacon(this.commands, this.beacon);
  }

  command(name, values = {}) {
    this.commands.push([++this.last, name, values]);
    this.remember();
    this.send();
    return this.last;
  }

  // Several calls in one event make one message.
  send() {
    if (this.due) return;
    this.due = true;
    queueMicrotask(() => {
      this.due = false;
      if (!(Date.now() < this.silentUntil)) {
        const { leftovers } = this.unsaved;
        this.post({ page: this.page, commands: [...this.commands], leftovers, nonce: Math.random(), ...this.describe() });
        if (this.opening) this.silentUntil = Date.now() + SILENCE_FOR_OPEN;
      }
      this.poll();
    });
  }

  // A message that arrives while Streamlit draws another page makes it return to this one, and draw nothing.
  navigating() {
    this.silentUntil = Date.now() + SILENCE_FOR_NAVIGATION;
  }

  get opening() {
    return this.commands.some(([, name]) => name === "open");
  }

  poll() {
    clearTimeout(this.timer);
    const wait = this.running && !this.commands.length ? POLL_WHILE_RUNNING : POLL_WHILE_IDLE;
    const again = () => (document.hidden && !this.commands.length ? this.poll() : this.send());
    if (!this.closed) this.timer = setTimeout(again, wait);
  }

  acknowledge(reply) {
    this.beacon = reply.beacon;
    if (reply.page === this.page) this.unsaved.forget(reply.leftovers_taken);
    if (reply.page === this.page && this.commands[0]?.[0] <= reply.acknowledged) {
      const wasOpening = this.opening;
      this.commands = this.commands.filter(([number]) => number > reply.acknowledged);
      if (wasOpening && !this.opening) this.silentUntil = 0;
      this.remember();
    }
    this.running = reply.run.waiting.length > 0;
    this.poll();
  }

  awaits(number) {
    return this.commands.some((command) => command[0] === number);
  }

  close() {
    this.sendByBeacon();
    this.closed = true;
    clearTimeout(this.timer);
  }
}

// A text box that saves as it is typed in. Each save says what it changed, so the server can merge two tabs' typing.
class SavedText {
  constructor(box, link, save) {
    Object.assign(this, { box, link, save, base: "" });
    box.addEventListener("input", () => {
      this.since ??= Date.now();
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.flush(), Date.now() - this.since > LONGEST_UNSAVED ? 0 : PAUSE_BEFORE_SAVING);
      this.fit();
    });
    box.addEventListener("blur", () => this.flush());
    box.saved = this;
  }

  get dirty() {
    return this.since !== undefined;
  }

  flush() {
    if (!this.dirty) return;
    clearTimeout(this.timer);
    this.since = undefined;
    if (this.box.value !== this.base) this.number = this.save({ old: this.base, new: this.box.value });
    this.base = this.box.value;
  }

  // The server's text takes the box's place only once the server has all that was typed.
  receive(text) {
    if (this.dirty || this.link.awaits(this.number)) return;
    const { box } = this;
    this.base = text;
    if (box.value === text) return;
    const caret = box.selectionStart;
    const moved = text.startsWith(box.value.slice(0, caret)) ? 0 : text.length - box.value.length;
    box.value = text;
    if (box === document.activeElement) box.setSelectionRange(caret + moved, caret + moved);
    this.fit();
  }

  fit() {
    if (CSS.supports("field-sizing", "content") || !this.box.offsetParent) return;
    this.box.style.height = "auto";
    this.box.style.height = `${this.box.scrollHeight + 2}px`;
  }
}
