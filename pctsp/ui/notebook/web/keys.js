// The keyboard, as in Jupyter: letters act on the cell that has the focus, and Enter and Escape go in and out of it.

const DOUBLE_PRESS = 800; // milliseconds between the two presses of D

function onKey(page, event) {
  const cell = event.target.closest(".nb-cell")?.cell;
  const action = cell && (event.target === cell.element ? commandKey : editingKey)(page, cell, event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  // A key that is held down moves on and on, but deletes, adds or runs only once.
  if (!event.repeat || /^(arrow.*|[jkz])$/i.test(event.key)) action();
}

function editingKey(page, cell, { key, shiftKey, ctrlKey, metaKey, target, isComposing }) {
  if (isComposing || !target.matches("textarea, input, select")) return undefined;
  const leave = () => {
    cell.element.focus({ preventScroll: true });
    cell.finish();
  };
  if (key === "Escape" || (key === "Enter" && (ctrlKey || metaKey))) return leave;
  if (key !== "Enter" || !shiftKey) return undefined;
  return () => {
    leave();
    page.step(cell, 1);
  };
}

function commandKey(page, cell, { key, shiftKey, altKey, ctrlKey, metaKey, timeStamp }) {
  const letter = key.toLowerCase();
  const direction = { arrowup: -1, k: -1, arrowdown: 1, j: 1 }[letter];
  if (letter === "z") return () => page.command(shiftKey ? "redo" : "undo");
  if (key === "Enter" && (shiftKey || ctrlKey || metaKey)) {
    return () => {
      cell.run?.();
      if (shiftKey) page.step(cell, 1);
    };
  }
  if (ctrlKey || metaKey) return undefined;
  if (direction) return () => (altKey ? page.shift(cell, direction) : page.step(cell, direction));
  if (altKey) return undefined;
  return {
    enter: () => cell.edit(),
    a: () => page.insert("text", page.idBefore(cell)),
    b: () => page.insert("text", cell.id),
    o: () => !["text", "table"].includes(cell.kind) && cell.command("open"),
    delete: () => page.remove(cell),
    d: () => {
      if (timeStamp - cell.pressedD < DOUBLE_PRESS) page.remove(cell);
      cell.pressedD = timeStamp;
    },
  }[letter];
}
