// Puts the controls and the first frame in the place of stepper.py's still picture.
customElements.get("othello-stepper") || customElements.define("othello-stepper", class extends HTMLElement {
  async connectedCallback() {
    if (this.started) return;
    this.started = true;
    const bytes = Uint8Array.from(atob(this.dataset.frames), (letter) => letter.charCodeAt(0));
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    const frames = await new Response(unpacked).json();
    const last = frames.length - 1;
    const button = (words) => `<button style="font:inherit;color:inherit;background:#8882;
      border:1px solid #888;border-radius:5px;width:4em;padding:.4em 0;cursor:pointer">${words}</button>`;
    // The controls come first, so that they stay put when a picture or a caption grows.
    this.innerHTML = `<div style="display:flex;flex-wrap:wrap;gap:6px;align-items:center;max-width:34em">
      ${["Back", "Play", "Next"].map(button).join("")}
      <input type="range" aria-label="Frame" min="0" max="${last}" style="flex:1;width:4em">
      <span style="min-width:4em"></span></div>
      <p role="status" style="margin:.5em 0;min-height:3em;max-width:44em;white-space:pre-line"></p>
      <img style="max-width:100%">`;
    this.style.display = "block";
    const [back, play, next, slider, count, caption, image] = this.querySelectorAll("button,input,span,p,img");
    let shown, timer;
    const show = (number) => {
      slider.value = shown = Math.max(0, Math.min(last, number));
      const [svg, description, words] = frames[shown];
      image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
      image.alt = description;
      caption.textContent = words;
      slider.ariaValueText = count.textContent = `${shown + 1} of ${last + 1}`;
      if (shown === last) pause();
    };
    const pause = () => { timer = clearInterval(timer); play.textContent = "Play"; };
    const go = (number) => { pause(); show(number); };
    back.onclick = () => go(shown - 1);
    next.onclick = () => go(shown + 1);
    slider.oninput = () => go(slider.valueAsNumber);
    play.onclick = () => {
      if (timer) return pause();
      play.textContent = "Pause";
      timer = setInterval(() => show(shown + 1), 1200);
      show(shown === last ? 0 : shown + 1);
    };
    // Jupyter and the site have their own uses for these keys. Only the window hears them sooner.
    window.addEventListener("keydown", (event) => {
      if (!event.composedPath().includes(this)) return;
      if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
      if (event.key === "Enter" || event.key === " ") event.stopPropagation();
      const number = { ArrowLeft: shown - 1, ArrowRight: shown + 1, Home: 0, End: last }[event.key];
      if (number === undefined) return;
      event.preventDefault();
      event.stopPropagation();
      go(number);
    }, true);
    show(0);
  }
});
