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

// This fires only for changes made in another tab. The wait lets Dash read the new value first.
window.addEventListener("storage", ({ key }) => {
  if (key !== "library") return;
  for (const id of ["scenarios-other-tab", "compare-other-tab"]) {
    setTimeout(() => window.dash_clientside.set_props(id, { data: Date.now() }), 50);
  }
});
