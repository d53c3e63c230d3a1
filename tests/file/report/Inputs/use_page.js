const textsOf = (selector) =>
  [...document.querySelectorAll(selector)].map((node) => node.textContent).join(" ");

say("source:", textsOf("#source pre").split("\n").findLast((line) => line.startsWith("//")));
say("verdict:", textsOf("#verdict pre").split("\n")[0]);
say("region plots:", document.querySelectorAll("#verdict svg").length);

const jump = document.getElementById("jump-0-0");
jump.dispatchEvent(new Event("mouseenter"));
say("jump adopts:", textsOf("#source .adopted"));
say("jump drops:", textsOf("#source .dropped"));
jump.dispatchEvent(new Event("mouseleave"));
say("marks left:", document.querySelectorAll("#source span[class]:not([class=''])").length);
document.getElementById("mode-0-0").dispatchEvent(new Event("mouseenter"));
say("mode keeps:", textsOf("#source .holding"));

const slider = document.querySelector("#sliders input[type=range]");
say("slider:", textsOf("#sliders span"), slider.min, slider.max);
for (const value of [5, 20]) {
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
  say(`at ${value}:`, textsOf(".chart:first-child .event title"));
}
const speed = [...document.querySelectorAll("#choices input")][1];
speed.click();
say("speeds:", textsOf(".chart:last-child .dot title"));
