// What is wrong with the page's layout on this screen, in words.
() => {
  const FINGER = 40; // pixels that a target has at least, each way
  const faults = [];
  const name = (element) => (element.getAttribute("aria-label") || element.textContent || element.outerHTML).trim().slice(0, 60);
  const isShown = (element) => {
    const box = element.getBoundingClientRect();
    const isFoldedAway = element.closest("[data-testid=stSidebar]")?.getBoundingClientRect().right <= 1;
    const hiddenPart = isFoldedAway || element.closest("[aria-hidden=true], [inert]");
    return !hiddenPart && box.width > 2 && box.height > 2 && element.checkVisibility({ opacityProperty: true, visibilityProperty: true });
  };
  const all = (selector) => [...document.querySelectorAll(selector)].filter(isShown);

  for (const box of [document.documentElement, ...all("[data-testid=stMain], [data-testid=stHorizontalBlock], .katex-display")]) {
    const canScroll = !box.matches("[data-testid=stHorizontalBlock]") || getComputedStyle(box).overflowX !== "visible";
    if (canScroll && box.scrollWidth > box.clientWidth + 2) faults.push(`scrolls sideways: ${name(box)}`);
  }
  // A row of tabs has arrows of its own, and the link that skips to the content waits off the screen.
  for (const control of all("button, input, select, textarea, summary, a[href]:not([href^='#'])")) {
    const box = control.getBoundingClientRect();
    if (!control.closest("[role=tablist]") && (box.left < -1 || box.right > innerWidth + 1)) faults.push(`cut off: ${name(control)}`);
  }
  for (const element of all("body *")) {
    const shortened = getComputedStyle(element).textOverflow === "ellipsis" && element.scrollWidth > element.clientWidth + 1;
    if (shortened && !element.matches("input")) faults.push(`shortened: ${name(element)}`);
  }
  if (matchMedia("(pointer: coarse)").matches) {
    for (const control of all("button, summary, [role=tab]")) {
      const box = control.getBoundingClientRect();
      const isAside = control.closest("[data-testid=stTooltipIcon], [data-testid=stElementToolbar]") && !control.closest(".stButton");
      if (!isAside && Math.min(box.width, box.height) < FINGER) faults.push(`too small for a finger: ${name(control)}`);
    }
  }
  for (const chart of all(".pctsp-chart")) {
    const drawn = chart.querySelector(".main-svg");
    if (!drawn || Math.abs(drawn.getAttribute("width") - chart.offsetWidth) > 2) faults.push(`not drawn to size: ${name(chart)}`);
  }
  return [...new Set(faults)];
};
