// A button that sends files to upload.py.

const PIECE = 2 ** 22; // bytes. Jupyter drops the connection at a message over 10 MB.

function render({ model, el }) {
  el.innerHTML = `<button class="jupyter-widgets jupyter-button widget-button">Upload files</button>
    <input type="file" multiple hidden>`;
  const [button, input] = el.children;
  button.addEventListener("click", () => input.click());
  input.addEventListener("change", async () => {
    const files = [...input.files];
    input.value = ""; // or the same file, mended, would not be sent again
    button.disabled = true;
    try {
      for (const file of files) check(file, model.get("_most_bytes"));
      for (const [number, file] of files.entries()) {
        for (let at = 0; at < file.size; at += PIECE) {
          const piece = await file.slice(at, at + PIECE).arrayBuffer();
          model.send({ number, at }, undefined, [piece]);
        }
      }
      if (files.length) model.send({ names: files.map((file) => file.name) });
    } catch (error) {
      model.send({ error: error.message });
    } finally {
      button.disabled = false;
    }
  });
}

function check({ name, size }, most) {
  if (size > most) {
    throw new Error(`${name} is over ${most / 1e6} MB. Split it into smaller files.`);
  }
}

export default { render };
