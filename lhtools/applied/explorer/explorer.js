// What the explorer's widgets cannot do from Python. It runs once on each page.
if (!window.lhtoolsStarted) {
  window.lhtoolsStarted = true;
  const all = (selector) => document.querySelectorAll(selector);

  // ipywidgets gives neither a slider's handle nor a picture a name for a screen reader.
  const nameControls = () => {
    for (const dial of all(".lh-dial")) {
      const handle = dial.querySelector("[role=slider]");
      handle?.setAttribute("aria-label", dial.querySelector(".widget-text label")?.textContent);
      handle?.setAttribute("aria-valuetext", dial.querySelector("input")?.value);
    }
    for (const image of all(".lhtools img.widget-image"))
      image.alt = "The elasticity triangle. The table of details gives its numbers.";
  };

  const markHiddenRows = () => {
    for (const table of all(".lh-required .lh-table")) {
      const hidden = table.scrollHeight - table.clientHeight - table.scrollTop;
      table.parentElement.classList.toggle("lh-more-rows", hidden > 4);
    }
  };

  // The browser does not know that the pinned verdict covers a control that has the focus.
  const uncoverControl = ({ target }) => {
    const verdict = target.closest?.(".lhtools")?.querySelector(".lh-headline");
    if (!verdict || verdict.contains(target)) return;
    requestAnimationFrame(() => {
      const cover = verdict.getBoundingClientRect();
      const control = target.getBoundingClientRect();
      if (control.top < cover.bottom && control.right > cover.left && control.left < cover.right) {
        target.style.scrollMarginTop = cover.height + 16 + "px";
        target.scrollIntoView({ block: "start" });
      }
    });
  };

  // Voilà names the kernel of its page. In JupyterLab, only the server can be asked.
  const isConnected = async ({ baseUrl, kernelId }) => {
    const address = baseUrl + (kernelId ? "api/kernels/" + kernelId : "api");
    try {
      const { status } = await fetch(address, { cache: "no-store" });
      return !(kernelId && status === 404);
    } catch {
      return false;
    }
  };

  const checkConnection = async () => {
    const settings = document.getElementById("jupyter-config-data");
    if (!settings || !all(".lhtools").length) return;
    const connected = await isConnected(JSON.parse(settings.textContent));
    for (const explorer of all(".lhtools")) {
      explorer.classList.toggle("lh-disconnected", !connected);
      for (const controls of explorer.querySelectorAll(".lh-controls")) controls.inert = !connected;
    }
  };

  setInterval(() => {
    nameControls();
    markHiddenRows();
  }, 300);
  setInterval(checkConnection, 2000);
  document.addEventListener("focusin", uncoverControl);
}
