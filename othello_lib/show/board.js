// Draws the `_scene` that board.py sends, and sends back what the learner asks for.
// The rules are all in Python. Names and messages enter the page only as text.

const COLOURS = ["black", "white"];
const DISCS = { X: "black", O: "white", "-": "empty" }; // as `Position.to_text` writes them

// In milliseconds.
const BEAT = 550; // before an agent moves, so that the last move can be seen
const BEAT_AFTER_PASS = 1400; // long enough to read why a side moves twice
const PATIENCE = 4000; // before saying that Python has not answered

const playerRow = (colour, name) => `
  <div class="ob-player" data-colour="${colour}">
    <span class="ob-score" data-part="${colour}Score" role="img"></span>
    <label><span>${name}<b class="ob-to-move"> ◂ to move</b></span>
      <select data-part="${colour}" aria-label="${name} player"></select>
    </label>
  </div>`;

const page = ({ columns, rows }) => `
  <div class="ob-frame">
    <div class="ob-columns" aria-hidden="true"><i>${columns.join("</i><i>")}</i></div>
    <div class="ob-rows" aria-hidden="true"><i>${rows.join("</i><i>")}</i></div>
    <div class="ob-grid" data-part="grid" role="grid" aria-label="Othello board"
      aria-description="Move with the arrow keys, or type a square such as d3. Enter plays."></div>
  </div>
  <div class="ob-panel">
    <div class="ob-messages" role="status">
      <div class="ob-status" data-part="status"></div>
      <div class="ob-news" data-part="news"></div>
    </div>
    <div class="ob-players">${playerRow("black", "Black")}${playerRow("white", "White")}</div>
    <div class="ob-line">
      <button data-part="run" class="ob-primary"></button>
      <button data-part="step">Step</button>
      <button data-part="retry" class="ob-primary">Try again</button>
      <button data-part="undo">Undo</button>
      <button data-part="restart">New game</button>
      <button data-part="swap">Swap sides</button>
    </div>
    <div class="ob-line ob-timeline">
      <button data-part="back" aria-label="Previous move">‹</button>
      <input data-part="slider" type="range" min="0" aria-label="Move on view">
      <button data-part="forward" aria-label="Next move">›</button>
      <span data-part="counter" aria-hidden="true"></span>
    </div>
    <div class="ob-line">
      <input data-part="record" type="text" aria-label="Move list" spellcheck="false"
        autocomplete="off" placeholder="Type or paste moves">
      <button data-part="load">Load</button>
      <button data-part="copy">Copy</button>
    </div>
    <div class="ob-line">
      <label><input data-part="showValues" type="checkbox"> Show values</label>
      <select data-part="adviser" aria-label="Whose values"></select>
    </div>
    <div class="ob-note" data-part="valuesNote"></div>
    <div class="ob-error" data-part="error" role="alert"></div>
    <div class="ob-note" data-part="notice" aria-live="polite"></div>
  </div>`;

function render({ model, el }) {
  const scene = () => model.get("_scene");
  const { size } = scene();
  const axes = { columns: [..."abcdefgh"].slice(0, size), rows: [..."12345678"].slice(0, size) };
  const root = document.createElement("div");
  root.className = "othello-board";
  root.style.setProperty("--size", size);
  root.innerHTML = page(axes);
  const parts = Object.fromEntries(
    [...root.querySelectorAll("[data-part]")].map((part) => [part.dataset.part, part]),
  );
  const squares = makeSquares(parts.grid, axes);
  let beatTimer, patienceTimer;
  let waiting = false; // for Python to answer
  let wantedMove = null; // where the slider has gone in the meantime
  let recordOnView = null;
  let sentList = null; // until Python has answered
  let rejectedList = null; // for as long as its error is on view

  function send(action, value = null) {
    clearTimeout(beatTimer);
    clearTimeout(patienceTimer);
    waiting = true;
    root.dataset.waiting = "true";
    patienceTimer = setTimeout(() => {
      parts.notice.textContent =
        "Waiting for Python, which may be busy. If the kernel was restarted, run this cell again.";
    }, PATIENCE);
    model.send({ action, value, position: scene().position });
  }

  // One request at a time, or a drag of the slider would queue up dozens.
  function show(move) {
    parts.slider.value = move;
    if (waiting) wantedMove = move;
    else send("show", move);
  }

  function play(square) {
    if (!scene().canClick) return;
    if (scene().legal.includes(square)) send("play", square);
    else parts.notice.textContent = `Not ${square}. You can play ${scene().legal.join(", ")}.`;
  }

  // A list that is being typed stays. So does one that Python could not read, beside its error.
  function drawRecord(now) {
    const record = now.moves.join(" ");
    const text = parts.record.value;
    const typing = parts.record.matches(":focus") && text !== recordOnView;
    const isSettled = !now.error && (text === sentList || text === rejectedList);
    const hasMoved = record !== recordOnView && !(typing && now.stepIsDue);
    if (isSettled || hasMoved) parts.record.value = record;
    rejectedList = now.error ? (sentList ?? rejectedList) : null;
    sentList = null;
    recordOnView = record;
  }

  function load(list) {
    sentList = parts.record.value = list;
    send("load", list);
  }

  function update() {
    const now = scene();
    clearTimeout(beatTimer);
    clearTimeout(patienceTimer);
    waiting = false;
    root.dataset.waiting = "false";
    drawSquares(parts.grid, squares, now);
    drawPanel(parts, now);
    drawRecord(now);

    if (wantedMove !== null) {
      const move = wantedMove;
      wantedMove = null;
      show(move);
    } else if (now.stepIsDue) {
      beatTimer = setTimeout(() => send("step"), now.passed ? BEAT_AFTER_PASS : BEAT);
    }
  }

  const seat = (black, white) => send("seat", { black, white });
  const askForValues = (on) => send("values", { on, adviser: parts.adviser.value });
  const clicks = {
    run: () => send("run", !scene().stepIsDue),
    step: () => send("step"),
    retry: () => send("step"),
    undo: () => send("undo"),
    restart: () => load(""),
    swap: () => seat(parts.white.value, parts.black.value),
    back: () => show(parts.slider.valueAsNumber - 1),
    forward: () => show(parts.slider.valueAsNumber + 1),
    load: () => load(parts.record.value),
    copy: () => copyMoves(parts, scene().moves.join(" ")),
  };
  // Not `onkeydown` and its like, which swallow the event if their handler gives false.
  for (const [name, act] of Object.entries(clicks)) {
    parts[name].addEventListener("click", () => {
      if (parts[name].getAttribute("aria-disabled") !== "true") act();
    });
  }
  for (const [name, square] of squares) square.addEventListener("click", () => play(name));
  for (const colour of COLOURS) {
    parts[colour].addEventListener("change", () => seat(parts.black.value, parts.white.value));
  }
  parts.slider.addEventListener("input", () => show(parts.slider.valueAsNumber));
  parts.showValues.addEventListener("change", () => askForValues(parts.showValues.checked));
  parts.adviser.addEventListener("change", () => askForValues(true));
  parts.record.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !isForNotebook(event)) clicks.load();
  });
  addKeyboard(parts.grid, axes, squares, play);
  const releaseKeys = keepKeysFromNotebook(root);

  model.on("change:_scene", update);
  update();
  el.append(root);
  return () => {
    clearTimeout(beatTimer);
    clearTimeout(patienceTimer);
    model.off("change:_scene", update);
    releaseKeys();
  };
}

function makeSquares(grid, { columns, rows }) {
  const squares = new Map();
  const firstMove = columns[columns.length / 2 - 1] + rows[rows.length / 2 - 2];
  for (const row of rows) {
    const line = grid.appendChild(document.createElement("div"));
    line.setAttribute("role", "row");
    for (const column of columns) {
      const square = line.appendChild(document.createElement("div"));
      square.setAttribute("role", "gridcell");
      square.dataset.square = column + row;
      square.tabIndex = column + row === firstMove ? 0 : -1;
      square.innerHTML = `<span class="ob-disc"></span><span class="ob-value"></span>`;
      squares.set(column + row, square);
    }
  }
  return squares;
}

function drawSquares(grid, squares, scene) {
  grid.dataset.toMove = scene.toMove ?? "";
  grid.dataset.canClick = scene.canClick;
  for (const [at, [name, square]] of [...squares].entries()) {
    const disc = DISCS[scene.position[at]];
    const value = scene.values[name];
    const legal = scene.legal.includes(name);
    const last = name === scene.lastMove;
    const best = scene.best.includes(name);
    const before = square.dataset.disc;
    Object.assign(square.dataset, { disc, legal, last, best });
    setText(square.lastChild, value ?? "");
    const facts = [name, disc, last && "last move", legal && "legal move"];
    facts.push(value && `value ${value}`, best && "best");
    square.setAttribute("aria-label", facts.filter(Boolean).join(", "));
    if (before && before !== disc && disc !== "empty") animate(square.firstChild, before);
  }
}

function animate(disc, before) {
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  const from = before === "empty" ? "scale(0.5)" : "scaleX(0.05)";
  disc.animate({ transform: [from, "none"] }, { duration: 240, easing: "ease-out" });
}

function drawPanel(parts, scene) {
  for (const name of ["status", "news", "valuesNote", "error"]) setText(parts[name], scene[name]);
  parts.news.dataset.passed = scene.passed;
  parts.notice.textContent = "";

  const agents = scene.menu.filter(([name]) => name !== "human");
  for (const [side, colour] of COLOURS.entries()) {
    const score = parts[colour + "Score"];
    score.textContent = scene.score[side];
    score.setAttribute("aria-label", `Discs of ${colour}: ${scene.score[side]}`);
    score.parentElement.dataset.toMove = colour === scene.toMove;
    fillMenu(parts[colour], [["human", "Human"], ...agents], scene.players[colour]);
  }
  fillMenu(parts.adviser, [["", "from the agent playing"], ...agents], scene.adviser);
  parts.showValues.checked = scene.showValues;

  parts.run.hidden = parts.step.hidden = !scene.watching;
  parts.retry.hidden = scene.watching || !scene.stuck;
  parts.run.textContent = scene.stepIsDue ? "Pause" : "Play";
  const total = scene.moves.length;
  const usable = {
    run: scene.toMove,
    step: scene.toMove,
    undo: scene.canUndo,
    back: scene.shown > 0,
    forward: scene.shown < total,
  };
  // A button that is really disabled would drop the keyboard's focus.
  for (const [name, can] of Object.entries(usable)) parts[name].setAttribute("aria-disabled", !can);

  parts.slider.max = total;
  parts.slider.value = scene.shown;
  parts.slider.setAttribute("aria-valuetext", `move ${scene.shown} of ${total}`);
  parts.counter.textContent = `${scene.shown} / ${total}`;
}

// A screen reader speaks again whenever a text is set, even to what it already was.
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function fillMenu(select, entries, chosen) {
  if (select.length !== entries.length) {
    select.replaceChildren(...entries.map(([name, label]) => new Option(label, name)));
  }
  if (select.value !== chosen) select.value = chosen;
}

async function copyMoves(parts, text) {
  parts.record.value = text;
  parts.record.select();
  try {
    await navigator.clipboard.writeText(text);
    parts.notice.textContent = "Copied the moves.";
  } catch {
    // Browsers keep the clipboard from pages that are served without https.
    parts.record.focus();
    parts.notice.textContent = "Press Ctrl+C or ⌘C to copy the selected moves.";
  }
}

// The board is one stop for the Tab key. Inside it, other keys move between the squares.
function addKeyboard(grid, axes, squares, play) {
  grid.addEventListener("focusin", (event) => {
    for (const square of squares.values()) square.tabIndex = square === event.target ? 0 : -1;
  });
  grid.addEventListener("keydown", (event) => {
    if (isForNotebook(event)) return;
    const here = event.target.dataset.square;
    if (event.key === "Enter" || event.key === " ") {
      play(here);
    } else {
      const next = squareAfterKey(axes, here, event.key);
      if (!next) return;
      squares.get(next).focus();
    }
    event.preventDefault();
  });
}

function squareAfterKey({ columns, rows }, [column, row], key) {
  const beside = (names, name, step) => names[names.indexOf(name) + step] ?? name;
  if (columns.includes(key.toLowerCase())) return key.toLowerCase() + row;
  if (rows.includes(key)) return column + key;
  return {
    ArrowLeft: beside(columns, column, -1) + row,
    ArrowRight: beside(columns, column, 1) + row,
    ArrowUp: column + beside(rows, row, -1),
    ArrowDown: column + beside(rows, row, 1),
    Home: "a" + row,
    End: columns.at(-1) + row,
  }[key];
}

// To Jupyter, "d d" deletes the cell and "3" makes it a heading. Here they name squares.
function keepKeysFromNotebook(root) {
  root.addEventListener("keydown", (event) => {
    if (!isForNotebook(event)) event.stopPropagation();
  });
  // Notebook 7 takes a key before it reaches the board, unless the focused element itself has
  // this attribute. Only the window hears the key sooner.
  const mark = (event) => {
    if (!event.composedPath().includes(root)) return;
    event.target.toggleAttribute("data-lm-suppress-shortcuts", !isForNotebook(event));
  };
  window.addEventListener("keydown", mark, true);
  return () => window.removeEventListener("keydown", mark, true);
}

// Running a cell, saving, and leaving the board work as they do anywhere else.
function isForNotebook({ key, shiftKey, ctrlKey, metaKey, altKey }) {
  return ctrlKey || metaKey || altKey || key === "Escape" || (shiftKey && key === "Enter");
}

export default { render };
