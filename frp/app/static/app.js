// htmx does the rest. This makes sure that a plan is never shown beside settings that are not its own.
const byId = (id) => document.getElementById(id);

function outdate() {
  const form = byId("settings");
  if (form) {
    htmx.trigger(form, "htmx:abort");
    form.dataset.stale = "";
  }
}

document.addEventListener("input", ({ target }) => {
  if (!target.closest("[data-live]")) return;
  if (target.type !== "radio") {
    for (const twin of target.closest(".aim")?.querySelectorAll("input") ?? []) {
      if (twin.type === "radio") twin.checked = true;
      else if (twin !== target) twin.value = target.value;
    }
  }
  outdate();
  htmx.trigger("#settings", "changed");
});

document.addEventListener("click", ({ target }) => {
  if (!target.dataset.cell) return;
  byId("cell").value = target.dataset.cell;
  byId("value").value = target.textContent;
  byId("value").select();
});

document.addEventListener("htmx:beforeRequest", ({ detail }) => {
  if (detail.target.id === "workspace" && byId("settings")) byId("settings").dataset.stale = "";
});

document.addEventListener("htmx:afterSwap", ({ target }) => {
  if (target.id === "outcome") delete byId("settings").dataset.stale;
  if (target.id === "workspace" && document.activeElement === document.body) byId("outcome")?.focus({ preventScroll: true });
  byId("upload").value = ""; // so that the same file can be chosen again, once it is edited
});

htmx.onLoad((part) => part.closest("#files")?.querySelector("a[download]")?.click());

for (const trouble of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(trouble, () => (byId("lost").hidden = false));
}
