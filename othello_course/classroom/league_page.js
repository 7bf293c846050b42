// Replays the games of `league`. Names are only ever set as text.
const [first, second, game, move, board, caption] = ["first", "second", "game", "move", "board", "caption"]
  .map((id) => document.getElementById(id));
const other = (side) => (side === "X" ? "O" : "X");
const discs = (cells) => ["X", "O"].map((side) => cells.filter((cell) => cell === side).length);
const { size } = league, columns = "abcdefgh".slice(0, size);
let games = [];

function flips(cells, square, side) {
  const flipped = [];
  for (const down of [-1, 0, 1]) for (const across of [-1, 0, 1]) {
    const line = [];
    let row = Math.floor(square / size) + down, column = (square % size) + across;
    const here = () => (column >= 0 && column < size ? cells[size * row + column] : undefined);
    for (; here() === other(side); row += down, column += across) line.push(size * row + column);
    if (here() === side) flipped.push(...line);
  }
  return flipped;
}

// Passes are not written: a move that flips nothing for the side to move is the other side's.
function positions(opening, moves) {
  const found = [{ cells: [...league.openings[opening]], side: "O" }];
  for (const name of moves.match(/../g) ?? []) {
    const before = found.at(-1), cells = [...before.cells];
    const square = size * (name[1] - 1) + columns.indexOf(name[0]);
    const side = flips(cells, square, other(before.side)).length ? other(before.side) : before.side;
    for (const each of [square, ...flips(cells, square, side)]) cells[each] = side;
    found.push({ cells, side, square, name });
  }
  return found;
}

function draw() {
  const { black, white, shown } = games[game.selectedIndex];
  const { cells, side, square, name } = shown[move.value];
  const latest = name ? `${side === "X" ? "Black" : "White"} played ${name}` : "The opening";
  caption.textContent = `Black: ${black}. White: ${white}. ${latest}, ${discs(cells).join("-")}.`;
  board.ariaLabel = caption.textContent;
  const part = (textContent, className = "") => Object.assign(document.createElement("div"), { textContent, className });
  board.replaceChildren(...[" ", ...columns].map((letter) => part(letter)));
  cells.forEach((cell, n) => {
    if (n % size === 0) board.append(part(n / size + 1));
    board.append(part("", `square ${cell}${n === square ? " last" : ""}`));
  });
}

function outcome({ black, white, shown }) {
  const [blacks, whites] = discs(shown.at(-1).cells);
  if (blacks === whites) return `a draw, ${blacks}-${whites}`;
  return blacks > whites ? `${black} won ${blacks}-${whites} as Black` : `${white} won ${whites}-${blacks} as White`;
}

function openGame() {
  move.max = games[game.selectedIndex].shown.length - 1;
  move.value = 0;
  draw();
}

function openMatch(changed) {
  if (first.selectedIndex === second.selectedIndex) {
    (changed === first ? second : first).selectedIndex = changed.selectedIndex ? 0 : 1;
  }
  const pair = [first, second].map((menu) => league.names[menu.selectedIndex]);
  games = league.games
    .filter(([black, white]) => pair.includes(black) && pair.includes(white))
    .map(([black, white, opening, moves]) => ({ black, white, shown: positions(opening, moves) }));
  game.replaceChildren(...games.map((each, n) => new Option(`Game ${n + 1}: ${outcome(each)}`)));
  openGame();
}

for (const menu of [first, second]) {
  menu.append(...league.names.map((name) => new Option(name)));
  menu.onchange = () => openMatch(menu);
}
board.style.gridTemplateColumns = `1.3rem repeat(${size}, 1fr)`;
game.onchange = openGame;
move.oninput = draw;
document.getElementById("back").onclick = () => { move.stepDown(); draw(); };
document.getElementById("forward").onclick = () => { move.stepUp(); draw(); };
document.getElementById("cross").onclick = ({ target }) => {
  if (target.tagName !== "BUTTON") return;
  [first.selectedIndex, second.selectedIndex] = target.value.split(" ");
  openMatch(first);
  move.focus();
  document.getElementById("replay").scrollIntoView({ block: "nearest" });
};
openMatch(first);
