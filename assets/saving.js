// What the browser must do for saves to be safe. `web/tab.py` is the other half.
(() => {
  // Each request says which tab it is from, and its place in that tab's order.
  const tab = crypto.getRandomValues(new Uint32Array(3)).join("-");
  let sequence = 0;
  let lastSave = Promise.resolve();
  let saveWasLost = false;
  let savesWaiting = 0;
  let watching;
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  // A page may be showing what has just been changed: in another tab, or by a last keystroke here.
  const otherTabs = new BroadcastChannel("fishind-saves");
  function heardOfSave(saved) {
    const [fishery, what] = saved.split(" ");
    if (location.pathname.split("/")[1] !== fishery) return;
    if (what === "scenario") setPropsIfPresent("compare-refresh", { data: Date.now() });
    if (what === "fishery") setPropsIfPresent("outdated", { hidden: false });
  }
  otherTabs.onmessage = ({ data }) => heardOfSave(data);

  // Dash says nothing when the server does not answer, and would leave old results looking current.
  const plainFetch = window.fetch;
  function setOffline(offline) {
    document.documentElement.classList.toggle("offline", offline);
    if (!offline || watching) return;
    watching = setInterval(async () => {
      const answer = await plainFetch("/assets/favicon.ico", { cache: "no-store" }).catch(() => null);
      if (!answer?.ok) return;
      watching = clearInterval(watching);
      setOffline(false);
      for (const page of ["editor", "scenarios"]) setPropsIfPresent(`${page}-retry`, { data: Date.now() });
    }, 2000);
  }

  let awaited = 0;
  const countAwaited = (change) => document.documentElement.classList.toggle("awaiting", (awaited += change) > 0);

  async function send(address, options, isSave) {
    const headers = new Headers(options.headers);
    headers.set("X-Fishind-Tab", `${tab} ${++sequence}`);
    // A style that looked for Dash's own mark would be tested against every change to the page.
    const willRedraw = /^{"output":"[^"]*[.{]/.test(options.body);
    if (willRedraw) countAwaited(1);
    try {
      const response = await plainFetch(address, { ...options, headers });
      setOffline(response.status >= 502);
      if (response.status === 401) location.assign(`/sign-in?${new URLSearchParams({ next: location.pathname + location.search })}`);
      if (isSave) saveWasLost = !response.ok;
      const saved = response.headers.get("X-Fishind-Saved");
      if (saved) {
        otherTabs.postMessage(saved);
        heardOfSave(saved);
      }
      return response;
    } catch (error) {
      if (error.name !== "AbortError") {
        setOffline(true);
        saveWasLost ||= isSave;
      }
      throw error;
    } finally {
      if (willRedraw) countAwaited(-1);
    }
  }

  // Dash drops the answer to a call that a later one overtakes, except where an output has the
  // wildcard ALL. There a slow answer for old values would replace the new one, and stay up.
  const latest = new Map();
  async function sendLatest(address, options, outputs) {
    latest.set(outputs, options);
    const response = await send(address, options, false);
    if (response.status !== 200 || latest.get(outputs) === options) return response;
    const { sideUpdate } = await response.json();
    return Response.json({ multi: true, response: {}, sideUpdate });
  }

  window.fetch = async (address, options = {}) => {
    const outputs = /^{"output":"(.*?)","outputs"/.exec(options.body)?.[1] ?? "";
    // A page drawn before the last keystroke is saved would show the old value. The first wait
    // lets Dash send that keystroke.
    if (outputs.includes("..page.children")) {
      await pause(30);
      await Promise.race([lastSave, pause(3000)]);
    }
    if (!/editor-heard\.data|form-update\.data|\.\.aims\.data/.test(outputs)) {
      return outputs.includes('"ALL\\"') ? sendLatest(address, options, outputs) : send(address, options, false);
    }
    // One at a time, so that each save builds on the one before it.
    savesWaiting++;
    const answer = lastSave.then(() => send(address, options, true)).finally(() => savesWaiting--);
    lastSave = answer.catch(() => null);
    return answer;
  };

  const isUnsaved = () =>
    saveWasLost ||
    document.querySelector(":is(#analysis-changed, #fit-changed, #what-if-changed, #search-changed):not([hidden])") ||
    (document.querySelector(".editor, .builder, #compare-page") && document.querySelector("#conflict:not([hidden]), #unsaved .notice"));

  window.addEventListener("beforeunload", (event) => {
    if (isUnsaved() || savesWaiting > 1) event.preventDefault();
  });
  const askFirst = (event) => {
    if (!event.target.closest?.("a[href]:not([download]), #fishery, #analysis-picker, #fit-picker") || !isUnsaved()) return;
    if (confirm("Your last changes on this page are not saved. Leave, and lose them?")) {
      saveWasLost = false;
    } else {
      event.preventDefault();
      event.stopPropagation();
    }
  };
  document.addEventListener("click", askFirst, true);
})();
