// The line above a result that says which instance cell it follows, and lets the user choose another.

const NO_SOURCE = "No instance cell: it keeps its own copy";

export class SourceChoice {
  /** @param {(source: string, old: string) => number} follow Sends the choice, and returns the command's number. */
  constructor(follow) {
    this.box = document.createElement("select");
    this.box.setAttribute("aria-label", "Follows");
    this.element = document.createElement("label");
    this.element.className = "nb-follows";
    this.element.append("Follows", this.box);
    this.source = "";
    this.offered = "";
    /** The number of the last command that was sent. */
    this.number = 0;
    this.box.addEventListener("change", () => {
      this.number = follow(this.box.value, this.source);
      this.source = this.box.value;
    });
  }

  /**
   * @param {Record<string, string>} labels Of the document's instance cells, by their ids.
   * @param {string} source The id of the instance cell that the result follows, which may have been deleted.
   */
  show(labels, source) {
    const choices = Object.entries(labels).sort(([, a], [, b]) => a.localeCompare(b, "en", { numeric: true }));
    if (!Object.hasOwn(labels, source)) choices.unshift([source, NO_SOURCE]);
    const offered = JSON.stringify(choices);
    if (offered !== this.offered) this.box.replaceChildren(...choices.map(([id, label]) => new Option(label, id)));
    this.offered = offered;
    this.source = source;
    if (this.box.value !== source) this.box.value = source;
  }
}
