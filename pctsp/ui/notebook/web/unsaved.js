// Keeps typing that the server has not acknowledged, so that closing the tab or the browser does not lose it.
//
// It is kept in the browser's local storage, and is also sent by a beacon when the page closes. The next page to open
// the document sends what it finds in the storage. The server carries out each command once, by its page and number.

/** @typedef {[number, string, Record<string, unknown>]} Command Its number, its name and its arguments. */
/** @typedef {{page: string, commands: Command[]}} Typing */

const UNSAVED_PREFIX = "pctsp-unsaved";
const UNSAVED_LIFETIME = 30 * 24 * 3600 * 1000; // milliseconds

/** @param {Command} command */
function isTyping([, name, values]) {
  return ["write", "rename", "enter"].includes(name) || (name === "insert" && values.kind === "text");
}

export class UnsavedTyping {
  /**
   * @param {string} documentKey Stands for one document of one notebook.
   * @param {string} page The id of this page.
   */
  constructor(documentKey, page) {
    this.prefix = `${UNSAVED_PREFIX} ${documentKey} `;
    this.page = page;
    /** @type {Typing[]} What earlier pages left unacknowledged, oldest first. */
    this.leftovers = this.read();
  }

  /** @returns {Typing[]} */
  read() {
    const found = [];
    try {
      for (const key of Object.keys(localStorage).filter((each) => each.startsWith(`${UNSAVED_PREFIX} `))) {
        const { time, page, commands } = JSON.parse(localStorage[key]);
        if (Date.now() - time > UNSAVED_LIFETIME) localStorage.removeItem(key);
        else if (key.startsWith(this.prefix)) found.push({ time, page, commands });
      }
    } catch {
      // The storage is switched off.
    }
    return found.sort((first, second) => first.time - second.time);
  }

  /** @param {Command[]} commands All of this page's commands that have not been acknowledged. */
  keep(commands) {
    this.store(this.page, commands.filter(isTyping));
  }

  /** @param {string[]} pages The earlier pages whose typing the server has taken. */
  forget(pages) {
    for (const { page } of this.leftovers) if (pages.includes(page)) this.store(page, []);
    this.leftovers = this.leftovers.filter(({ page }) => !pages.includes(page));
  }

  /**
   * @param {Command[]} commands All of this page's commands that have not been acknowledged.
   * @param {{address: string, token: string}} beacon Where to send them, and the secret that names the document.
   */
  sendByBeacon(commands, { address, token }) {
    const typing = commands.filter(isTyping);
    if (typing.length) navigator.sendBeacon(address, JSON.stringify({ token, page: this.page, commands: typing }));
  }

  /**
   * @param {string} page
   * @param {Command[]} commands
   */
  store(page, commands) {
    try {
      if (commands.length) localStorage.setItem(this.prefix + page, JSON.stringify({ time: Date.now(), page, commands }));
      else localStorage.removeItem(this.prefix + page);
    } catch {
      // The storage is full or switched off. The commands are still sent.
    }
  }
}
