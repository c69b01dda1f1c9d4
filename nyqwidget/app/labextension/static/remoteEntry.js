// What only the page can do in JupyterLab and Notebook 7: show a widget's picture while the widget
// is not there, and say that the kernel was stopped. It imports nothing, so it needs no build.
// Browsers keep it for ever under one address, so the "?v=" in package.json is its SHA-256.
(() => {
  const VIEW = "application/vnd.jupyter.widget-view+json";
  const OURS = /<(Explorer|Exercise|Tuner)\b/;
  const STYLE = `
    .nyq-still img { display: block; max-width: 100% }
    .nyq-still small { color: var(--jp-ui-font-color2) }
    /* Until it has a widget in it, the view holds only "Loading widget..." or an error. */
    .nyq-view:not(:has(*)):has(+ .nyq-still) { display: none }
    .nyq-view:is(:has(*), .lm-mod-hidden) + .nyq-still { display: none }
    .nyq-stopped {
      display: flex; gap: 1em; align-items: center; padding: 0.5em 1em; flex: none;
      color: var(--jp-ui-font-color1); background: var(--jp-layout-color2);
      border-left: 4px solid var(--jp-warn-color1);
    }
    .nyq-stopped button { flex: none; cursor: pointer }`;

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function addStills(notebook) {
    for (const { outputArea: area } of notebook.widgets) {
      if (!area || area.future) continue; // a cell that has just been run gets its widget
      area.widgets.forEach((output, index) => {
        const view = output.widgets?.find((part) => part.mimeType === VIEW)?.node;
        if (!view || output.node.querySelector(":scope > .nyq-still")) return;
        const { "text/plain": text, "image/png": picture } = area.model.get(index)?.data ?? {};
        if (!picture || !OURS.test(text)) return;
        const image = element("img", { src: `data:image/png;base64,${picture}`, alt: text });
        const hint = element("small", {}, "A saved picture. Run the notebook to move it.");
        view.classList.add("nyq-view");
        view.after(element("div", { className: "jp-OutputArea-output nyq-still" }, image, hint));
      });
    }
  }

  function sayStopped(app, panel, words) {
    const header = panel.contentHeader;
    const resize = () => {
      header.node.style.minHeight = `${notice.offsetHeight}px`;
      panel.fit();
    };
    const close = () => {
      panel.sessionContext.kernelChanged.disconnect(closeIfStarted);
      watcher.disconnect();
      notice.remove();
      resize();
    };
    const closeIfStarted = (_, { newValue }) => newValue && close();
    const runAll = () => {
      close();
      app.shell.activateById(panel.id);
      app.commands.execute("notebook:run-all-cells");
    };
    const notice = element(
      "div",
      { className: "nyq-stopped", role: "alert" },
      element("span", {}, words),
      element("button", { onclick: runAll }, "Run all cells"),
      element("button", { onclick: close }, "Close"),
    );
    const watcher = new ResizeObserver(() => requestAnimationFrame(resize));
    header.node.append(notice);
    watcher.observe(notice);
    panel.sessionContext.kernelChanged.connect(closeIfStarted);
  }

  // With no kernel, JupyterLab starts one for the first cell of "Run all", and while it is starting
  // clears the other cells without running them. This makes them all wait for it.
  function waitForOneStart(context) {
    const start = context.startKernel.bind(context);
    let starting;
    context.startKernel = () => (starting ??= start().finally(() => (starting = undefined)));
    const { get } = Object.getOwnPropertyDescriptor(Object.getPrototypeOf(context), "hasNoKernel");
    Object.defineProperty(context, "hasNoKernel", {
      get: () => (starting && !context.session?.kernel) || get.call(context),
    });
  }

  function attend(app, panel) {
    let timer;
    const refresh = () => {
      clearTimeout(timer);
      timer = setTimeout(() => panel.isDisposed || addStills(panel.content), 50);
    };
    panel.context.ready.then(refresh);
    panel.content.modelContentChanged.connect(refresh);
    panel.content.cellInViewportChanged.connect(refresh);
    panel.sessionContext.iopubMessage.connect((_, { content }) => {
      if (content.metadata?.nyqwidget === "stopped") {
        if (content.data["text/plain"]) sayStopped(app, panel, content.data["text/plain"]);
        // The page would learn it only at its next poll, and till then send cells to a dead kernel.
        panel.sessionContext.shutdown().catch(() => {});
      }
    });
    const settings = JSON.parse(document.getElementById("jupyter-config-data").textContent);
    if (settings.nyqwidgetStopsKernels) waitForOneStart(panel.sessionContext);
  }

  const plugin = {
    id: "nyqwidget:notebook",
    autoStart: true,
    activate(app) {
      document.head.append(element("style", {}, STYLE));
      app.docRegistry.addWidgetExtension("Notebook", { createNew: (panel) => attend(app, panel) });
    },
  };

  // The container that JupyterLab expects of a prebuilt extension.
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB.nyqwidget = {
    init() {},
    get: async () => () => ({ __esModule: true, default: plugin }),
  };
})();
