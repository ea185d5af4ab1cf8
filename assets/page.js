// Dash throws on a component whose page is not open, and has no quieter way to ask about one.
function propsOf(id) {
  try {
    return window.dash_component_api.getLayout(id).props;
  } catch {
    return null;
  }
}

function setPropsIfPresent(id, props) {
  if (propsOf(id)) window.dash_clientside.set_props(id, props);
}

// The front page is the fishery that was last open.
if (location.pathname === "/" && localStorage["last-fishery"]) {
  history.replaceState(history.state, "", `/${JSON.parse(localStorage["last-fishery"]) ?? ""}`);
}

// A list is redrawn between the two clicks of a double click, which puts another button under it.
document.addEventListener(
  "click",
  (event) => {
    if (event.detail > 1 && event.target.closest?.(".items button, #new-blank")) event.stopPropagation();
  },
  true,
);

// On a phone the pages are under Menu. Any other tap folds it again.
document.addEventListener("click", (event) => {
  const menu = document.querySelector("header .menu");
  menu?.setAttribute("aria-expanded", event.target === menu && menu.getAttribute("aria-expanded") === "false");
});
