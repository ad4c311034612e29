"use strict";
// Draws a run's timeline when it is chosen. Users' SQL only ever goes into textContent.
function add(parent, tag, className, text) {
  const child = parent.appendChild(document.createElement(tag));
  child.className = className;
  child.textContent = text || "";
  return child;
}

function drawRun(into, texts, run) {
  const percent = (n) => (100 * n) / run.length + "%";
  const name = (n) => (n < run.warmup ? "warm-up query " + (n + 1) : "query " + (n - run.warmup + 1));
  into.replaceChildren();
  for (const stay of run.stays) {
    const row = add(into, "div", "stay");
    add(row, "code", "", texts[stay.text]);
    const track = add(row, "div", "track");
    add(track, "span", "warmup").style.width = percent(run.warmup);
    const held = add(track, "span", "held");
    held.style.left = percent(stay.from + 0.5);
    held.style.width = percent(Math.min(stay.to + 0.5, run.length) - stay.from - 0.5);
    held.title = "stored by " + name(stay.from);
    (stay.hits || []).forEach((n, i) => {
      const hit = add(track, "span", "hit", { x: "●", e: "◆", p: "○" }[stay.kinds[i]]);
      hit.style.left = percent(n + 0.5);
      hit.title = name(n);
    });
    add(row, "span", "", stay.left ? stay.left + " by " + name(stay.to) : "stayed");
  }
  if (run.stays.length === 0) add(into, "p", "", "Nothing was stored.");
  if (run.omitted) add(into, "p", "note", run.omitted + " later segments are in result.json only.");
}

for (const box of document.querySelectorAll(".timeline")) {
  const data = JSON.parse(box.querySelector("script").textContent);
  const choice = box.querySelector("select");
  for (const run of data.runs || []) add(choice, "option", "", run.label);
  const draw = () => data.runs && drawRun(box.querySelector(".stays"), data.texts, data.runs[choice.selectedIndex]);
  choice.addEventListener("change", draw);
  box.addEventListener("toggle", draw);
}
