// The tours that a student has handed in and that the server has not answered yet.
//
// They are kept in the browser's storage, so that neither a refresh nor a lost connection drops them.

/**
 * @typedef {object} HandIn
 * @property {string} nickname
 * @property {number[]} stops
 * @property {number} attempt Counts the student's tries, so that the server can tell a repeated request from a new one.
 */

/** @type {(one: HandIn, other: HandIn) => boolean} */
const isSameTour = (one, other) => one.nickname === other.nickname && one.stops.join() === other.stops.join();

export class Outbox {
  /** @type {HandIn[]} Stands in for the storage where the browser refuses that. */
  #inMemory = [];
  /** @type {HandIn | undefined} */
  #lastAdded;
  /** @type {Promise<void> | undefined} */
  #sending;
  #storageKey;
  #deliver;

  /**
   * @param {string} storageKey
   * @param {(handIn: HandIn) => Promise<void>} deliver Resolves once the server has taken or refused a tour, and
   *   rejects if there was no answer.
   */
  constructor(storageKey, deliver) {
    this.#storageKey = storageKey;
    this.#deliver = deliver;
  }

  get isEmpty() {
    return this.#read().length === 0;
  }

  /**
   * Queues a tour. Handing in the same tour twice in a row is one attempt.
   *
   * @param {string} nickname
   * @param {number[]} stops
   * @param {number} attemptsCounted How many attempts the server is known to have.
   */
  add(nickname, stops, attemptsCounted) {
    const waiting = this.#read();
    const last = waiting.at(-1);
    const handIn = { nickname, stops, attempt: Math.max(attemptsCounted, last?.attempt ?? 0) + 1 };
    if (last && isSameTour(last, handIn)) return;
    if (this.#lastAdded && isSameTour(this.#lastAdded, handIn)) handIn.attempt = this.#lastAdded.attempt;
    this.#lastAdded = handIn;
    this.#write([...waiting, handIn]);
  }

  /** Sends the tours in order. Rejects at the first that gets no answer, which stays for the next call. */
  send() {
    this.#sending ??= this.#sendAll().finally(() => (this.#sending = undefined));
    return this.#sending;
  }

  async #sendAll() {
    while (!this.isEmpty) {
      const [first] = this.#read();
      await this.#deliver(first);
      this.#write(this.#read().filter((each) => !isSameTour(each, first)));
    }
  }

  /** @returns {HandIn[]} As they are stored now, since another tab may have added or sent some. */
  #read() {
    if (this.#inMemory.length) return this.#inMemory;
    try {
      return JSON.parse(localStorage.getItem(this.#storageKey) ?? "[]");
    } catch {
      return [];
    }
  }

  /** @param {HandIn[]} waiting */
  #write(waiting) {
    try {
      if (waiting.length) localStorage.setItem(this.#storageKey, JSON.stringify(waiting));
      else localStorage.removeItem(this.#storageKey);
      this.#inMemory = [];
    } catch {
      this.#inMemory = waiting;
    }
  }
}
