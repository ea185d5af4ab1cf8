// Dash throws on a component whose page is not open, and has no quieter way to ask about one.
function setPropsIfPresent(id, props) {
  try {
    window.dash_component_api.getLayout(id);
  } catch {
    return;
  }
  window.dash_clientside.set_props(id, props);
}

// The front page is the fishery that was last open.
if (location.pathname === "/" && localStorage["last-fishery"]) {
  history.replaceState(null, "", `/${JSON.parse(localStorage["last-fishery"]) ?? ""}`);
}

(() => {
  // Each request says which tab it is from, and its place in that tab's order (see web/tab.py).
  const tab = crypto.getRandomValues(new Uint32Array(3)).join("-");
  let sequence = 0;

  // A page may be showing what has just been changed: in another tab, or by a last keystroke here.
  const otherTabs = new BroadcastChannel("fishind-saves");
  function heardOfSave(saved) {
    const [fishery, what] = saved.split(" ");
    if (location.pathname.split("/")[1] !== fishery) return;
    if (what === "scenario") setPropsIfPresent("compare-refresh", { data: Date.now() });
    if (what === "fishery") setPropsIfPresent("outdated", { hidden: false });
  }
  otherTabs.onmessage = ({ data }) => heardOfSave(data);

  const plainFetch = window.fetch;
  window.fetch = async (address, options = {}) => {
    const headers = new Headers(options.headers);
    headers.set("X-Fishind-Tab", `${tab} ${++sequence}`);
    // Dash says nothing when the server does not answer, and would leave old results looking current.
    try {
      const response = await plainFetch(address, { ...options, headers });
      document.documentElement.classList.toggle("offline", response.status >= 502);
      const saved = response.headers.get("X-Fishind-Saved");
      if (saved) {
        otherTabs.postMessage(saved);
        heardOfSave(saved);
      }
      return response;
    } catch (error) {
      if (error.name !== "AbortError") document.documentElement.classList.add("offline");
      throw error;
    }
  };

  window.addEventListener("beforeunload", (event) => {
    if (document.querySelector("#conflict:not([hidden]), #unsaved .notice")) event.preventDefault();
  });
})();
