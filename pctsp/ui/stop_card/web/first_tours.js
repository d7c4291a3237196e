// Listens for the first tours after an edit, which come well before the page has been drawn again.

/** @import {FirstTour, Setup} from "./messages.js" */

const WATCHED = 2000; // milliseconds after a key or a click that may have been an edit
const EDITING_KEYS = ["Enter", "Tab", "Delete", "Backspace"];

export class FirstTours {
  /** @type {FirstTour | undefined} The latest, until a figure takes its place. */
  tour;
  #until = 0;
  /** @type {AbortController | undefined} */
  #listening;

  /**
   * @param {HTMLElement} plot
   * @param {() => Setup} setup Of the figure on the screen.
   * @param {() => void} onTour
   */
  constructor(plot, setup, onTour) {
    this.setup = setup;
    this.onTour = onTour;
    const gone = new AbortController();
    /** @param {Event} event */
    const mayHaveEdited = (event) => {
      if (!plot.isConnected) return gone.abort();
      const isKey = event instanceof KeyboardEvent;
      if (isKey ? !EDITING_KEYS.includes(event.key) : event.type === "click" && !isButton(event.target)) return;
      this.#until = performance.now() + WATCHED;
      if (!this.#listening) this.#listen();
    };
    for (const type of ["keydown", "paste", "click"])
      addEventListener(type, mayHaveEdited, { capture: true, signal: gone.signal });
  }

  /** Resolves once tours are no longer being followed, so that a figure is not drawn only to be covered. */
  over() {
    const left = this.tour ? Math.min(WATCHED, this.#until - performance.now()) : 0;
    return left > 0 ? new Promise((done) => setTimeout(done, left)) : undefined;
  }

  /** A figure of another state has been drawn. A further edit may be on its way. */
  restart() {
    this.tour = undefined;
    this.#listening?.abort();
    this.#listening = undefined;
    if (performance.now() < this.#until) this.#listen();
  }

  async #listen() {
    const listening = (this.#listening = new AbortController());
    try {
      while (performance.now() < this.#until) {
        const { firstTours, token, state } = this.setup();
        const body = JSON.stringify({ token, state, last: this.tour?.id ?? "" });
        const response = await fetch(firstTours, { method: "POST", body, signal: listening.signal });
        if (response.status !== 200) break;
        const { tour } = await response.json();
        if (listening.signal.aborted) break;
        if (!tour) continue;
        this.tour = tour;
        this.onTour();
      }
    } catch {
      // The page itself brings the same tours, a little later.
    }
    if (this.#listening === listening) this.#listening = undefined;
  }
}

/** @param {EventTarget | null} target */
const isButton = (target) => target instanceof Element && target.closest("button, [role='option']") !== null;
