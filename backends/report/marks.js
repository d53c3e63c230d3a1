// Pointing at a mode or a jump marks the constraints behind it in the source.
"use strict";

function setUpMarks(data) {
  const source = document.getElementById("source");
  let marked = [];

  function clear() {
    for (const node of marked) node.classList.remove("adopted", "dropped", "holding", "pointed");
    marked = [];
  }

  // Modules may share their text; the first mark that a piece gets stays.
  function mark(pieces, kind) {
    for (const piece of pieces) {
      const node = document.getElementById(`piece-${piece}`);
      if (node.className !== "") continue;
      node.classList.add(kind);
      marked.push(node);
    }
  }

  function scrollToFirstMark() {
    const first = source.querySelector(".adopted") ?? source.querySelector(".holding");
    if (!first) return;
    const offset = first.getBoundingClientRect().top - source.getBoundingClientRect().top;
    if (offset < 0 || offset > source.clientHeight - 40) source.scrollTop += offset - 80;
  }

  function point(node, element) {
    clear();
    node.classList.add("pointed");
    marked.push(node);
    mark(element.adopted, "adopted");
    mark(element.dropped, "dropped");
    mark(data.groups[element.group], "holding");
    scrollToFirstMark();
  }

  for (const [id, element] of Object.entries(data.elements)) {
    const node = document.getElementById(id);
    node.setAttribute("tabindex", "0");
    node.querySelector("title")?.remove();
    for (const event of ["mouseenter", "focus"]) {
      node.addEventListener(event, () => point(node, element));
    }
    for (const event of ["mouseleave", "blur"]) node.addEventListener(event, clear);
  }
}
