// Keeps every key that is typed into `st.data_editor`, however fast, and however busy the page is.
//
// The grid opens and closes a cell's editor on timers. Keys that come in between are dropped, so that 302 becomes 2:
// those are held here, and replayed. It also starts a timer at each key in the editor, and one that fires after Enter
// closes the cell without saving. It starts none for a key that an input method is composing.
if (!window.pctspKeepsKeys) {
  window.pctspKeepsKeys = true;
  const CLOSING = ["Enter", "Tab", "Escape"];
  const PATIENCE = 40; // frames; a cell that is read-only never opens
  const held = [];
  let waiting = false;
  let grid = null; // the one that was last typed in

  const inEditor = (element) => element?.closest?.(".gdg-clip-region");
  const inGrid = (element) => element?.closest?.("[data-testid=stDataFrame] canvas");
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

  async function holdKeysUntil(focusIsIn) {
    waiting = true;
    for (let frames = 0; frames < PATIENCE && !focusIsIn(document.activeElement); frames++) await frame();
    await frame();
    if (document.activeElement === document.body) {
      // Nothing has the focus, so the held keys would go nowhere.
      grid?.focus({ preventScroll: true });
      await frame();
    }
    waiting = false;
    while (held.length && !waiting) replay(held.shift());
  }

  function replay(key) {
    const target = document.activeElement;
    if (inEditor(target) && key.key.length === 1) document.execCommand("insertText", false, key.key);
    else if (inEditor(target) && key.key === "Backspace") document.execCommand("delete");
    else if (inEditor(target) || inGrid(target)) target.dispatchEvent(new KeyboardEvent("keydown", key));
  }

  function onKey(event) {
    if (event.isComposing) return;
    const typed = !event.ctrlKey && !event.metaKey;
    if (waiting && typed) {
      held.push(event);
      event.preventDefault();
      event.stopImmediatePropagation();
    } else if (inEditor(event.target)) {
      if (CLOSING.includes(event.key)) holdKeysUntil(inGrid);
      else Object.defineProperty(event, "isComposing", { value: true });
    } else if (typed && inGrid(event.target) && (event.key.length === 1 || event.key === "Enter")) {
      grid = inGrid(event.target);
      holdKeysUntil(inEditor);
    }
  }

  window.addEventListener("keydown", onKey, true);
}
