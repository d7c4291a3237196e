// Replaces the leaderboard's table inside a box that stays, so that the box keeps its scroll position and its focus.

/** @param {{ parentElement: HTMLElement, data: { table: string } }} view The server has escaped the table's text. */
export default function showLeaderboard({ parentElement, data }) {
  const box = parentElement.querySelector(".pctsp-leaderboard");
  if (!box) return;
  const { scrollTop } = box;
  box.innerHTML = data.table;
  box.scrollTop = scrollTop;
}
