// Dash says nothing when the server does not answer, and would leave old results looking current.
(() => {
  const plainFetch = window.fetch;
  window.fetch = async (...request) => {
    try {
      const response = await plainFetch(...request);
      document.documentElement.classList.toggle("offline", response.status >= 502);
      return response;
    } catch (error) {
      if (error.name !== "AbortError") document.documentElement.classList.add("offline");
      throw error;
    }
  };
})();

// Dash throws on a component whose page is not open, and has no quieter way to ask about one.
function setPropsIfPresent(id, props) {
  try {
    window.dash_component_api.getLayout(id);
  } catch {
    return;
  }
  window.dash_clientside.set_props(id, props);
}

// This fires only for changes made in another tab. The wait lets Dash read the new value first.
window.addEventListener("storage", ({ key }) => {
  if (key !== "library") return;
  for (const id of ["scenarios-refresh", "compare-refresh"]) {
    setTimeout(() => setPropsIfPresent(id, { data: Date.now() }), 50);
  }
});
