// Asks the server for what the map's controls show, again and again while some of it is being solved.

/** @import {Reply, Setup, Tour} from "./messages.js" */

const FIRST_PAUSE = 80; // milliseconds between two requests
const LONGEST_PAUSE = 700;
const AFTER_FAILURE = 2000;

export class Answers {
  /** @type {Record<string, Tour>} */
  tours = {};
  /** @type {Record<string, number[][]>} */
  ways = {};
  /** @type {string[]} The tours that came for the present state. */
  #had = [];
  #state = "";
  #turn = 0;
  #timer = 0;

  /**
   * @param {() => {setup: Setup, query: object} | undefined} wanted Gives nothing once the map has gone.
   * @param {(reply: Reply | undefined) => void} onReply Gets nothing if the server could not be reached.
   */
  constructor(wanted, onReply) {
    this.wanted = wanted;
    this.onReply = onReply;
  }

  /** Asks now. A reply to an earlier question is dropped. */
  async ask(pause = FIRST_PAUSE) {
    const turn = ++this.#turn;
    const again = (/** @type {number} */ after) => {
      this.#timer = setTimeout(() => this.ask(Math.min(LONGEST_PAUSE, 1.3 * pause)), after);
    };
    clearTimeout(this.#timer);
    const { setup, query } = this.wanted() ?? {};
    if (!setup) return;
    if (document.hidden) return again(LONGEST_PAUSE);
    const { address, token, state } = setup;
    if (state !== this.#state) [this.#state, this.#had] = [state, []];
    /** @type {Reply | undefined} */
    let reply;
    try {
      const response = await fetch(address, {
        method: "POST",
        body: JSON.stringify({ ...query, token, state, tours: this.#had }),
      });
      if (response.status === 204) return; // the page is being drawn again, and will ask anew
      if (response.ok) reply = await response.json();
    } catch {
      // It is reported below.
    }
    if (turn !== this.#turn) return;
    if (reply) {
      this.#had.push(...Object.keys(reply.tours));
      Object.assign(this.tours, reply.tours);
      Object.assign(this.ways, reply.ways);
    }
    this.onReply(reply);
    if (!reply) again(AFTER_FAILURE);
    else if (!reply.is_complete && !setup.isBusy) again(pause);
  }

  /** The ways hold only while the places stay where they are. */
  forget() {
    [this.tours, this.ways, this.#had] = [{}, {}, []];
  }
}
