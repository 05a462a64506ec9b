// Place 0 is the story. Step n asks at place 2n - 1 and answers at 2n. The last place is the end.

/** @param {string} selector */
function all(selector) {
  return [...document.querySelectorAll(selector)].filter((found) => found instanceof HTMLElement);
}

const sections = all("#story, #steps > section");
const cells = all("#board [data-cell]");
const grids = all("#board table");
const [key] = all("#board .key");
const story = /** @type {HTMLDetailsElement} */ (document.getElementById("story"));
const clues = all("#clues li");
const [back, next] = all("nav button");
const slider = /** @type {HTMLInputElement} */ (document.getElementById("place"));
const narrow = matchMedia("(width < 56rem)");
/** A phone has room for this many grids beside a question. */
const BESIDE = 2;
const last = 2 * sections.length - 3;
let place = 0;

/** @param {string | undefined} list */
function numbers(list) {
  return new Set(list ? list.split(" ").map(Number) : []);
}

/** @param {number} at */
function draw(at) {
  const step = Math.ceil(at / 2);
  const answered = at % 2 === 0;
  const { dataset } = sections[step];
  const [used, needs, asked] = [dataset.clues, dataset.needs, dataset.asked].map(numbers);
  for (const [number, section] of sections.entries()) {
    section.classList.toggle("current", number === step && step > 0);
    section.classList.toggle("answered", answered);
  }
  for (const [number, clue] of clues.entries()) {
    clue.classList.toggle("used", used.has(number));
  }
  for (const cell of cells) {
    const [number, filled] = [Number(cell.dataset.cell), Number(cell.dataset.step)];
    cell.classList.toggle("shown", filled <= Math.floor(at / 2));
    cell.classList.toggle("fresh", answered && step > 0 && filled === step);
    cell.classList.toggle("used", answered && needs.has(number));
    cell.classList.toggle("asked", !answered && asked.has(number));
  }
  // A phone has no room for the whole board beside the question, so the step gets copies of its own grids.
  const own = [...numbers(dataset.grids)].slice(0, BESIDE).map((number) => grids[number]);
  const copies = own.length > 0 ? [...own, key].map((part) => part.cloneNode(true)) : [];
  for (const holder of all(".own")) {
    holder.replaceChildren(...(sections[step].contains(holder) ? copies : []));
  }
  // A picture that scrolls starts at its conclusion.
  const figure = sections[step].querySelector("figure");
  const conclusion = figure?.querySelector("g")?.getBoundingClientRect();
  if (figure && conclusion) {
    const frame = figure.getBoundingClientRect();
    figure.scrollLeft += (conclusion.left + conclusion.right - frame.left - frame.right) / 2;
  }
}

/** @param {number} wanted */
function go(wanted) {
  const before = place;
  place = Math.max(0, Math.min(last, Math.trunc(wanted) || 0));
  // On a phone the story folds away at the first step, and is one tap off from then on.
  if (place === 0 || (before === 0 && narrow.matches)) {
    story.open = place === 0;
  }
  draw(place);
  slider.value = String(place);
  slider.ariaValueText = sections[Math.ceil(place / 2)].querySelector("h2")?.textContent ?? "The puzzle";
  back.ariaDisabled = String(place === 0);
  next.ariaDisabled = String(place === last);
  next.textContent = place === 0 ? "Start" : place % 2 === 1 && place < last ? "Show answer" : "Next";
  window.scrollTo(0, 0);
}

/** @param {number} wanted */
function move(wanted) {
  go(wanted);
  history.replaceState(null, "", `#${place}`);
}

function followAddress() {
  go(Number(location.hash.slice(1)));
}

document.addEventListener("keydown", (event) => {
  /** @type {Record<string, number | undefined>} */
  const places = { ArrowRight: place + 1, ArrowLeft: place - 1, Home: 0, End: last };
  const wanted = places[event.key];
  // What scrolls sideways keeps its own arrow keys.
  const { target } = event;
  const scrolls = target instanceof Element && target.matches("figure") && target.scrollWidth > target.clientWidth;
  if (wanted !== undefined && !(scrolls || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey)) {
    event.preventDefault();
    move(wanted);
  }
});
back.addEventListener("click", () => move(place - 1));
next.addEventListener("click", () => move(place + 1));
slider.addEventListener("input", () => go(slider.valueAsNumber));
slider.addEventListener("change", () => move(place));
window.addEventListener("hashchange", followAddress);
window.addEventListener("beforeprint", () => {
  story.open = true;
  draw(0);
});
window.addEventListener("afterprint", () => draw(place));

slider.max = String(last);
document.body.classList.add("stepping");
all("nav")[0].hidden = false;
followAddress();
